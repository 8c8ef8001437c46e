#![doc = include_str!("../README.md")]

extern crate self as kanren;

pub mod binary;
pub mod higher_order;
#[cfg(feature = "json")]
pub mod json;
pub mod lists;
pub mod peano;
#[cfg(feature = "rfml")]
pub mod rfml;
#[cfg(feature = "rfml")]
mod rfml_operators;

/// What generated code needs. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "rfml")]
    pub use crate::rfml_operators::built_in;
    pub use kanren_core::__private::*;
}

#[cfg(feature = "parallel")]
pub use kanren_core::parallel;
pub use kanren_core::{
    Answer, Atom, Best, BoxedGoal, CancelToken, Choice, Choices, Constraint, DEFAULT_MAX_MEMORY,
    Error, Facts, Goal, Location, Logic, LogicField, Node, Number, Optimisation, Ordered, Outcome,
    Pair, ParseSexpError, Part, Query, Relation, RustError, Sexp, Share, SharedTables, Status,
    Symbol, Term, ToTerm, Values, View, cons, debug, fd, goal, maps, stream,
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
        functions,
        search,
        streams,
        constraints,
        solver,
        data,
        tabling,
        debugging,
        limits,
        termination
    );
    #[cfg(feature = "parallel")]
    pages!(parallel);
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
    pub use kanren_macros::*;
}
