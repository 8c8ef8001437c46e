//! Binders as Rust values.

use crate::calculus::{apply, lambda, var};
use kanren::nominal::{Binder, Name, bind};
use kanren::prelude::*;
use std::collections::HashSet;

#[test]
fn binders_compare_and_hash_up_to_renaming() {
    let terms = [lambda("a", var("a")), lambda("b", var("b")), lambda("b", var("a"))];
    assert_eq!(terms[0], terms[1]);
    assert_eq!(HashSet::from(terms).len(), 2);
}

#[test]
fn opening_never_captures() {
    let binder = Binder::new(Name::new("a"), apply(var("a"), var("b")));
    assert_eq!(binder.open_as(Name::new("c")), Some(apply(var("c"), var("b"))));
    assert_eq!(binder.open_as(Name::new("b")), None);
    let (name, body) = binder.open();
    assert_eq!(name.as_str(), None);
    assert_ne!(name, binder.open().0);
    assert_eq!(Binder::new(name, body), binder);
}

#[derive(Logic, Clone, Debug, PartialEq)]
enum Chain<T> {
    End(T, Name),
    Under(Binder<Box<Chain<T>>>),
}

#[test]
fn a_generic_type_can_box_its_body() {
    let name = Name::new("a");
    let expected = Chain::Under(Binder::new(name, Box::new(Chain::End(1_u8, name))));
    let built = run!(|q: Chain<u8>| q == Chain::Under(bind("b", Chain::End(1, "b"))));
    assert_eq!(built.to_vec().unwrap(), [expected]);
}

#[test]
fn a_long_body_needs_no_stack() {
    let [a, b] = ["a", "b"].map(Name::new);
    let binder = Binder::new(a, vec![a; 200_000]);
    assert_eq!(binder.open_as(b), Some(vec![b; 200_000]));
}
