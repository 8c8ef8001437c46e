//! A hostile home for the macros. `.ci/outside` builds it in each edition, with the crate renamed
//! to `relations`, under clippy's pedantic lints.

#![deny(warnings, missing_docs, clippy::pedantic, rust_2018_idioms, unused_qualifications, unused_results)]
#![forbid(unsafe_code)]

use relations::prelude::{absento, fail, succeed, symbolo};
use relations::{Goal, Logic, Sexp, Symbol, Term};
use relations::{conda, conde, condu, defrel, fresh, goal, matche, once, run, sexp};
use std::vec::Vec as List;

macro_rules! shadow {
    ($($name:ident)*) => { $(#[allow(dead_code, non_camel_case_types)] struct $name;)* };
}
shadow!(Option Some None Result Ok Err Vec String Clone Copy Default Fn usize u32 u64 str);

/// A tree.
#[derive(Logic)]
pub enum Tree<T> {
    /// Nothing.
    Leaf,
    /// One item.
    Single(T),
    /// Many.
    Node {
        /// Its name.
        name: Symbol,
        /// Its subtrees.
        children: List<Tree<T>>,
    },
}

/// Has no values.
#[derive(Logic)]
pub enum Never {}

/// Has one variant.
#[derive(Logic)]
pub struct Wrapper(u8, Box<Sexp>);

defrel! {
    /// `item` is in `tree`.
    pub fn holds<T>(tree: Tree<T>, item: T) {
        matche!(tree {
            Tree::Leaf => fail(),
            Tree::Single({item}) => succeed(),
            Tree::Node { children: [first, ..rest], name } => {
                name != "hidden";
                conde!(holds(first, item), holds(Tree::Node { children: rest, .. }, item))
            }
        })
    }

    fn wrapped(wrapper: Wrapper, _unused: ()) {
        fresh!(|form, _spare: u8| {
            wrapper == Wrapper({ 1 + 1 }, form);
            conda!(once!(symbolo(form)) => absento(sexp!(x), form), _ => condu!(form == sexp!((1 2.5 "s")) => {}))
        })
    }

    #[allow(deprecated, unused_variables)]
    fn silenced(x: i32) {
        fresh!(|once, never| { x == once; x == 1; x == 2 })
    }
}

macro_rules! one_of {
    ($variable:ident: $($value:expr),*) => { conde!($($variable == $value),*) };
}

fn small(x: Term<i32>) -> impl Goal {
    let either = one_of!(x: 1, 2);
    goal!(either; x != 2)
}

fn main() {
    let tree = Box::new(Tree::Single(1));
    let _ = sexp!((a . b));
    let found = run!(|x, w| { conde!(holds(tree, x), small(x), silenced(x)); wrapped(w, ()) });
    assert_eq!(found.count(), 2);
}
