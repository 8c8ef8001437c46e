//! The engine of `kanren`: terms, unification, constraints and search.
//!
//! Most programs depend on `kanren`, whose macros compile relations for this engine. This crate
//! also works alone: the [`goal`] module builds goals from functions, and [`Query`] runs them.

mod answer;
mod choice;
mod collecting;
mod constraint;
mod control;
pub mod debug;
mod disposal;
mod error;
mod facts;
pub mod fd;
mod float_sum;
mod footprint;
pub mod goal;
mod grammar;
mod heap;
mod interleaving;
mod limits;
mod logic;
mod machine;
pub mod maps;
mod monad;
pub mod nominal;
mod query;
mod random;
mod reads;
mod runtime;
mod search;
mod sexp;
mod site;
mod slab;
mod slots;
mod sorting;
mod spare;
pub mod stream;
mod symbol;
pub mod text;
mod trace_event;
pub mod unknowns;
mod word;

pub use answer::{Answer, Constraint, Part, View};
pub use choice::{Choice, Choices};
pub use control::SharedTables;
pub use error::{Error, Location, RustError, Share, SyntaxError};
pub use facts::Facts;
pub use goal::{BoxedGoal, Goal, Relation};
pub use limits::{CancelToken, DEFAULT_MAX_MEMORY};
pub use logic::{Atom, Logic, LogicField, Number, Ordered, Term, ToTerm, cons};
#[cfg(feature = "async")]
pub use query::asynchronous;
#[cfg(feature = "parallel")]
pub use query::parallel;
#[cfg(feature = "proptest")]
pub use query::testing;
pub use query::{Best, Node, Optimisation, Outcome, Query, Values};
// Outside `__private`, they have plain paths in messages.
pub use search::Status;
pub use sexp::{Pair, ParseSexpError, Sexp};
pub use symbol::Symbol;
#[doc(hidden)]
pub use {logic::SkippedDefault, runtime::IntegerType};

/// `serde_json::Value` as a term.
#[cfg(feature = "json")]
pub mod json {
    pub use crate::logic::json::Number;
}

/// Runs the rules of a grammar. `kanren::grammar` has these, and the macro that writes rules.
pub mod parsing {
    pub use crate::grammar::{Place, Rule, phrase};
    pub use crate::query::parsing::{parse, parse_within, print, print_within};
}

/// What generated code needs. None of it is part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::constraint::Kind;
    pub use crate::constraint::numeric::{Comparison, Operator};
    pub use crate::control::{Gather, Inner, commit_after, first_only, forget};
    pub use crate::control::{Inputs, Mode, consult_table, must_consult};
    pub use crate::control::{
        ground_or_wait, keep_order, put_off_clauses, put_off_search, search_inside,
    };
    pub use crate::debug::debugger::trace_variables;
    pub use crate::fd::{Convertible, Discrete, Integer};
    pub use crate::goal::boxed::{Children, program};
    pub use crate::goal::invocation::{Compiled, invoke};
    pub use crate::goal::relation::{Relation, Timing, call_with, lambda};
    pub use crate::goal::{Goal, Immediate, one_of};
    pub use crate::grammar::steps;
    pub use crate::logic::*;
    pub use crate::machine::{Definition, Flow, Keep, Machine, PUT_OFF, ParameterShapes};
    pub use crate::query::QueryBuilder;
    pub use crate::runtime::*;
    pub use crate::sexp::Sexp;
    pub use crate::symbol::SymbolCache;
    pub use crate::word::{Functor, Word};
    // The user's crate may hide the prelude's names.
    pub use std::clone::Clone;
    pub use std::marker::{Copy, PhantomData, Sized};
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::{bool, str};
    pub use std::result::Result::Ok;
    pub use std::string::String;

    // Each token of an expansion costs time, so the commonest paths are short.
    pub use crate::machine::Flow::{Fail, Report, Succeed};
    pub use crate::runtime::check::{place, plain};
    pub const NONE: Word = Word::NONE;
    pub const NIL: Word = Word::NIL;
    pub const PAIR: Functor = Functor::PAIR;

    /// The macros have a copy, which their tests compare with this.
    pub const TASK_WORDS: usize = crate::machine::TASK_WORDS;
}
