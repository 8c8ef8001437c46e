//! What a query leaves unknown is given values that satisfy its constraints.

use crate::terms::Expr;
use crate::{drawn, seen};
use kanren::Error;
use kanren::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU8;

#[derive(Logic, Debug)]
struct Record {
    code: [bool; 3],
    count: NonZeroU8,
    name: String,
    parts: BTreeMap<u16, Option<char>>,
}

defrel! {
    fn rising(list: Vec<u32>) {
        matche!(list {
            [] => {},
            [last] => last < 1000,
            [a, b, ..rest] => { a < b; rising([b, ..rest]) },
        })
    }
}

#[test]
fn every_size_comes_and_no_other() {
    let lengths = drawn(200, 3..=9, run!(|_list: Vec<u8>| {})).into_iter().map(|it| it.len());
    assert_eq!(BTreeSet::from_iter(lengths), BTreeSet::from_iter(3..=9));
    let nodes = drawn(200, 10..=15, run!(|_expr: Expr| {})).into_iter().map(|it| it.nodes().len());
    assert_eq!(BTreeSet::from_iter(nodes), BTreeSet::from_iter(10..=15));
}

#[test]
fn a_long_list_needs_no_deep_stack() {
    assert_eq!(drawn(1, 100_000..=100_000, run!(|_list: Vec<bool>| {}))[0].len(), 100_000);
}

#[test]
fn fields_keep_the_rules_of_their_types() {
    let records = drawn(300, 5..=8, run!(|_record: Record| {}));
    assert!(records.iter().all(|record| (2..=5).contains(&record.parts.len())));
    assert_eq!(BTreeSet::from_iter(records.iter().map(|record| record.code)).len(), 8);
    assert!(BTreeSet::from_iter(records.iter().map(|record| record.count)).len() > 100);
    assert!(BTreeSet::from_iter(records.iter().map(|record| &record.name)).len() > 200);
}

#[test]
fn wide_integers_are_both_small_and_large() {
    let values = seen(run!(|_x: i128| {}));
    assert!(values.iter().any(|x| x.abs() < 10));
    assert!(values[0] < -(1 << 60) && values[values.len() - 1] > 1 << 60);
    assert_eq!(seen(run!(|x: u128| x > { u128::MAX - 3 })).len(), 3);
}

#[test]
fn exclusions_hold() {
    assert_eq!(seen(run!(|a: bool, b| a != b)), [(false, true), (true, false)]);
    let pairs = drawn(
        100,
        2..=6,
        run!(|a: Sexp, b: Sexp| {
            symbolo(a);
            absento(sexp!(()), b)
        }),
    );
    let has_nil = |sexp: &Sexp| sexp.to_string().contains("()");
    assert!(pairs.iter().all(|(a, b)| matches!(a, Sexp::Symbol(_)) && !has_nil(b)));
}

#[test]
fn sparse_arithmetic_holds() {
    let pairs = seen(run!(|square: u64, root: u64| {
        root < 100_000;
        square == root * root
    }));
    assert!(pairs.len() > 100 && pairs.iter().all(|&(square, root)| square == root * root));
    let values = seen(run!(|x: u32| x % 1000 == 7));
    assert!(values.len() > 100 && values.iter().all(|x| x % 1000 == 7));
}

#[test]
fn a_chain_of_orders_does_not_crowd_at_one_end() {
    let lists = drawn(100, 10..=10, run!(|list| rising(list)));
    assert!(lists.iter().all(|list| list.is_sorted()));
    let low = lists.concat().into_iter().filter(|&item| item < 500).count();
    assert!((400..=600).contains(&low), "{low}");
}

#[test]
fn orders_on_floats_and_text_hold() {
    let floats = drawn(
        100,
        0..=0,
        run!(|x: f64| {
            x > 0.251;
            x < 0.252
        }),
    );
    assert!(floats.iter().all(|&x| x > 0.251 && x < 0.252));
    assert!(BTreeSet::from_iter(floats.iter().map(|x| x.to_bits())).len() > 20);
    let texts = seen(run!(|x: String| {
        x > "fig";
        x < "fih"
    }));
    assert!(texts.len() > 20 && texts.iter().all(|text| text.starts_with("fig")));
}

#[test]
fn goals_that_wait_are_given_their_inputs_first() {
    let pairs = seen(run!(|length: usize, word: String| project!(|word| length == { word.len() })));
    assert!(pairs.len() > 100 && pairs.iter().all(|(length, word)| *length == word.len()));
    let query =
        run!(|text: String| fresh!(|n: u8| { n in 0..3; project!(|n| text == { n.to_string() }) }));
    assert_eq!(seen(query), ["0", "1", "2"]);
}

#[test]
fn an_atom_stays_unknown() {
    let error = run!(|_atom: Atom<u8>| {}).random(1, 0..=0).first().unwrap_err();
    assert!(matches!(error, Error::NotGround { .. }), "{error}");
}
