#![doc = include_str!("../README.md")]

extern crate self as kanren;

#[doc(hidden)]
pub use kanren_core::__private;
pub use kanren_core::{
    Answer, Atom, BoxedGoal, CancelToken, Constraint, DEFAULT_MAX_MEMORY, Error, Goal, Logic,
    LogicField, Pair, ParseSexpError, Part, Query, Sexp, Symbol, Term, ToTerm, Values, View, cons,
    goal,
};
pub use kanren_macros::{Logic, conda, conde, condu, defrel, fresh, goal, matche, once, run, sexp};

/// What a program that writes relations needs: `use kanren::prelude::*;`.
pub mod prelude {
    pub use kanren_core::goal::{absento, fail, numbero, stringo, succeed, symbolo};
    pub use kanren_core::{Answer, Atom, BoxedGoal, Goal, Logic, Query, Sexp, Symbol, Term};
    pub use kanren_macros::{
        Logic, conda, conde, condu, defrel, fresh, goal, matche, once, run, sexp,
    };
}
