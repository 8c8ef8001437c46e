//! Replaces each letter by its rank, after Boley's lecture notes. The ranks are unknowns while the
//! letters are sorted, and are numbered afterwards.

use kanren::lists::{appendo, zipo};
use kanren::prelude::*;

defrel! {
    /// Quicksort by `before`. Items that neither precedes are unified, and so appear once.
    pub fn quicksort<T>(before: impl Relation<(T, T)>, items: Vec<T>) -> Vec<T> {
        matche!(items {
            [] => [],
            [pivot, ..rest] => fresh!(|lower, higher| {
                partition(before, pivot, rest, lower, higher);
                appendo(quicksort(before, lower), [pivot, ..quicksort(before, higher)])
            }),
        })
    }

    fn partition<T>(before: impl Relation<(T, T)>, pivot: T, items: Vec<T>, lower: Vec<T>, higher: Vec<T>) {
        matche!((items, lower, higher) {
            ([], [], []) => {},
            ([x, ..rest], [x, ..low], _) => { before(x, pivot); partition(before, pivot, rest, low, higher) }
            ([x, ..rest], _, [x, ..high]) => { before(pivot, x); partition(before, pivot, rest, lower, high) }
            ([{pivot}, ..rest], _, _) => partition(before, pivot, rest, lower, higher),
        })
    }

    fn by_letter(first: (char, u32), second: (char, u32)) {
        matche!((first, second) { ((a, _), (b, _)) => a < b })
    }

    fn numbered(pairs: Vec<(char, u32)>, from: u32) {
        matche!(pairs { [] => {}, [(_, {from}), ..rest] => numbered(rest, from + 1) })
    }

    /// The rank of each letter among the distinct ones.
    pub fn serialise(letters: Vec<char>) -> Vec<u32> {
        fresh!(|ranks| { numbered(quicksort(by_letter, zipo(letters, ranks)), 1); ranks })
    }
}

fn main() -> Result<(), kanren::Error> {
    for word in ["dallas", "dallastexasusa"] {
        let letters: Vec<char> = word.chars().collect();
        for ranks in run!(|ranks| ranks == serialise(letters)) {
            println!("{word}: {}", ranks?);
        }
    }
    Ok(())
}
