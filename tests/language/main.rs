//! The language as a user meets it.

mod answers;
mod arguments;
mod arithmetic;
mod choice;
mod constraints;
mod control;
mod debugging;
mod discrete;
mod disposal;
mod domains;
mod equivalence;
mod errors;
mod facts;
mod fields;
mod functions;
mod garbage;
mod generics;
mod globals;
mod higher_order;
mod inner_search;
mod isolation;
mod lazy;
mod library;
mod limits;
mod long_lists;
mod long_relations;
mod macros;
mod memory;
mod optimising;
mod outcomes;
mod reordering;
mod running_ahead;
mod rust_syntax;
mod sexp;
mod shared_parts;
mod shortcuts;
mod signatures;
mod size;
mod soundness;
mod strategies;
mod streams;
mod tabling;
mod terms;
mod truths;
mod weights;
mod wide;

use kanren::lists::{appendo, membero};
use kanren::prelude::*;

/// Every answer of a query, as it prints.
fn printed<T: Logic>(query: Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}

const NONE: [&str; 0] = [];

#[derive(Logic, Clone, Debug, PartialEq)]
enum Nat {
    Z,
    S(Box<Nat>),
}

defrel! {
    fn nato(n: Nat) {
        matche!(n { Nat::Z => {}, Nat::S(m) => nato(m) })
    }

    /// Never ends, and never has an answer.
    fn nevero() {
        nevero()
    }
}
