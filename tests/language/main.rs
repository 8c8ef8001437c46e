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
    fn appendo<T>(front: Vec<T>, back: Vec<T>, whole: Vec<T>) {
        conde!(
            { front == []; back == whole },
            fresh!(|x, xs, ys| { front == [x, ..xs]; whole == [x, ..ys]; appendo(xs, back, ys) }),
        )
    }

    fn membero<T>(x: T, items: Vec<T>) {
        matche!(items { [{x}, ..] => {}, [_, ..rest] => membero(x, rest) })
    }

    fn nato(n: Nat) {
        matche!(n { Nat::Z => {}, Nat::S(m) => nato(m) })
    }

    /// Never ends, and never has an answer.
    fn nevero() {
        nevero()
    }
}
