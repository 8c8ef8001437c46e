#![doc = include_str!("../README.md")]

extern crate self as kanren;

pub mod binary;
pub mod grammar;
pub mod higher_order;
#[cfg(feature = "json")]
pub mod json;
pub mod lists;
pub mod peano;
mod repetition;
#[cfg(feature = "rfml")]
pub mod rfml;
#[cfg(feature = "rfml")]
mod rfml_operators;

/// What generated code needs. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::repetition::repeated;
    #[cfg(feature = "rfml")]
    pub use crate::rfml_operators::built_in;
    pub use kanren_core::__private::*;
}

#[cfg(feature = "async")]
pub use kanren_core::asynchronous;
#[cfg(feature = "parallel")]
pub use kanren_core::parallel;
#[cfg(feature = "proptest")]
pub use kanren_core::testing;
pub use kanren_core::{
    Answer, Atom, Best, BoxedGoal, CancelToken, Choice, Choices, Constraint, DEFAULT_MAX_MEMORY,
    Error, Facts, Goal, Location, Logic, LogicField, Node, Number, Optimisation, Ordered, Outcome,
    Pair, ParseSexpError, Part, Query, Relation, RustError, Sexp, Share, SharedTables, Status,
    Symbol, SyntaxError, Term, ToTerm, Values, View, cons, debug, fd, goal, maps, nominal, stream,
    text, unknowns,
};
// Outside `__private`, they have plain paths in messages.
#[doc(hidden)]
pub use kanren_core::{IntegerType, SkippedDefault};
pub use kanren_macros::*;

/// Compiles the manual's programs as tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($page:ident),*) => {$(
            #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
            mod $page {}
        )*};
    }
    pages!(
        tutorial,
        language,
        rust,
        functions,
        search,
        streams,
        constraints,
        solver,
        data,
        text,
        binders,
        grammars,
        unknowns,
        tabling,
        debugging,
        limits,
        termination
    );
    #[cfg(feature = "parallel")]
    pages!(parallel);
    #[cfg(feature = "proptest")]
    pages!(random);
    #[cfg(feature = "serde")]
    pages!(serde);
    // The page's name is a keyword.
    #[cfg(feature = "async")]
    #[doc = include_str!("../docs/async.md")]
    mod asynchronous {}
}

/// The engine could not compute with a user's type, and would give no answers.
///
/// ```compile_fail,E0277
/// #[derive(kanren::Logic)]
/// struct Size(u8);
/// impl kanren::fd::Discrete for Size {}
/// ```
///
/// ```compile_fail,E0277
/// #[derive(kanren::Logic)]
/// struct Size(u8);
/// impl kanren::Number for Size {}
/// ```
#[cfg(doctest)]
mod sealed_traits {}

/// What a program that writes relations needs: `use kanren::prelude::*;`.
pub mod prelude {
    pub use kanren_core::goal::{absento, fail, numbero, stringo, succeed, symbolo};
    pub use kanren_core::{
        Answer, Atom, BoxedGoal, Facts, Goal, Logic, Query, Relation, Sexp, Symbol, Term,
    };
    #[cfg(feature = "rfml")]
    pub use kanren_macros::rfml;
    pub use kanren_macros::{
        Logic, branch, branch_forget, branch_once, branch_peek, conda, conde, condu, count, defrel,
        distinct, each_once, eigen, fails, findall, forall, forget, fresh, goal, in_order, matche,
        max, min, not, once, one_of, peek, predicate, project, run, sexp, sorted_set, sum,
        trace_vars,
    };
}
