//! An expression grammar, as `benches/peers/grammar.pl` has it.

use crate::measure::{Sample, Workload, time, values, workload};
use kanren::grammar;
use kanren::prelude::*;

pub const WORKLOADS: &[Workload] = &[
    workload("grammar/value", 10_000, value),
    workload("grammar/value", 100_000, value),
    workload("parse/tree", 10_000, tree),
    workload("parse/tree", 100_000, tree),
];

const MODULUS: i64 = 1_000_003;

#[derive(Logic)]
enum Expr {
    Digit(char),
    Add(Box<Expr>, Box<Expr>),
    Multiply(Box<Expr>, Box<Expr>),
}

// A tree would take SWI-Prolog quadratic time, since its tables copy each answer whole.
grammar! {
    type Token = char;

    fn sum() -> i64 { a: sum() "+" b: product() => (a + b) % MODULUS | product() }

    fn product() -> i64 { a: product() "*" b: factor() => a * b % MODULUS | factor() }

    fn factor() -> i64 { digit: '0'..='9' => digit as i64 - 48 | "(" value: sum() ")" => value }

    fn terms() -> Expr { a: terms() "+" b: factors() => Expr::Add(a, b) | factors() }

    fn factors() -> Expr { a: factors() "*" b: leaf() => Expr::Multiply(a, b) | leaf() }

    fn leaf() -> Expr { digit: '0'..='9' => Expr::Digit(digit) | "(" tree: terms() ")" => tree }
}

fn text(length: usize) -> String {
    let piece = |index: usize| format!("{}*({}+7)*3+", index % 10, index % 7);
    (0..length / 10).map(piece).collect::<String>() + "1"
}

fn value(length: usize) -> Sample {
    let text = text(length);
    values(1, || run!(|value| grammar::phrase(sum, { &*text }, value)).depth_first())
}

fn tree(length: usize) -> Sample {
    let text = text(length);
    time(1, || Vec::from_iter(grammar::parse(terms, &*text)))
}
