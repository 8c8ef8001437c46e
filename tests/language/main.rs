//! The language as a user meets it.

mod answers;
mod constraints;
mod control;
mod limits;
mod macros;
#[cfg(feature = "serde")]
mod serialising;
mod sexp;
mod size;
mod terms;
mod functions;
mod higher_order;
mod lazy;
#[cfg(feature = "rfml")]
mod rfml;
mod facts;
mod tabling;
mod debugging;
mod arithmetic;
mod domains;
mod library;
mod outcomes;
mod strategies;
mod choice;
mod inner_search;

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
