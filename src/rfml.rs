//! RFML, the XML form of the functional-logic language Relfun, with the feature `rfml`.
//!
#![doc = include_str!("../docs/rfml.md")]

use crate::Sexp;

pub use kanren_rfml::{Fact, MAX_BYTES, MAX_DEPTH, RfmlError, read_facts, write_facts};

/// The structure `constructor[arguments]`, which as a `Sexp` is `(#t constructor arguments…)`.
pub fn structure(constructor: &str, arguments: impl IntoIterator<Item = Sexp>) -> Sexp {
    [Sexp::Boolean(true), Sexp::symbol(constructor)].into_iter().chain(arguments).collect()
}
