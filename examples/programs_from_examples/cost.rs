//! How unlikely a partly known body is, which decides the order of the search.
//!
//! A unit is about a halving of the odds. Nothing is forbidden: a redundant form only costs more.

use super::partial::{items, position, variant};
use kanren::{Part, View};

/// Where an expression stands. These are the columns of [`form_costs`].
#[derive(Clone, Copy)]
enum Place {
    Body,
    Branch,
    Test,
    /// The operands of `cons`.
    Head,
    Tail,
    Argument,
    /// What a predicate or a selector looks at.
    Subject,
    /// The second operand of `equal?`.
    Comparand,
}

#[rustfmt::skip]
fn form_costs(form: &str) -> [u32; 8] {
    match form {
        //                 body branch test head tail argument subject comparand
        "Expr::Variable" => [ 2,   1,    7,   0,   2,   0,       0,      0],
        "Expr::Constant" => [ 4,   1,   16,   2,   1,   5,      16,      1],
        "Expr::Cons"     => [ 3,   2,   16,   3,   2,   4,      16,      9],
        "Expr::If"       => [ 0,   2,   12,   5,   6,   9,      12,     12],
        "Expr::Call"     => [12,   2,    6,   4,   1,   6,       8,      8],
        "Expr::IsNull"   => [ 4,   4,    0,   6,  10,  10,      16,     12],
        "Expr::IsPair"   => [ 4,   5,    2,   6,  10,  10,      16,     12],
        "Expr::IsEqual"  => [ 4,   4,    1,   6,  10,  10,      16,     12],
        "Rare::Not"      => [ 6,   6,   12,   7,  12,   7,      16,     12],
        "Rare::And"      => [ 6,   6,    7,  10,  12,  12,      16,     16],
        "Rare::Or"       => [ 6,   6,    7,  10,  12,  12,      16,     16],
        "Rare::List"     => [ 6,   6,   16,   6,   7,   8,      16,     12],
        "Rare::Select"   => [ 9,   9,   12,   9,   9,  10,      10,     10],
        "Rare::Quote"    => [ 9,   9,   16,   9,   9,  10,      16,     10],
        "Rare::Letrec"   => [ 9,  12,   16,  14,  14,  16,      16,     16],
        "Rare::Apply"    => [10,  10,   14,  12,  12,  14,      14,     14],
        "Rare::Lambda"
        | "Rare::Function" => [12, 12,  16,  14,  14,  12,      16,     16],
        // An unknown rare form costs what the cheapest does with a small operand.
        "Expr::Rare"     => [ 9,   9,   11,   8,   9,   9,      12,     12],
        // An unknown expression costs what a small one would, so that holes are not free to open.
        _                => [ 4,   3,    3,   2,   3,   1,       1,      2],
    }
}

pub fn of_body(body: Part<'_>) -> u32 {
    cost(body, Place::Body)
}

fn cost(expr: Part<'_>, place: Place) -> u32 {
    let (form, fields) = match variant(expr) {
        ("Expr::Rare", rare) if !is_unknown(rare[0]) => variant(rare[0]),
        common => common,
    };
    let parts = match (form, &fields[..]) {
        ("Expr::Variable", &[_, selectors]) => (2 * items(selectors).len() as u32).max(1),
        ("Expr::Constant", &[atom]) => datum(atom),
        ("Expr::Cons", &[head, tail]) => cost(head, Place::Head) + cost(tail, Place::Tail),
        ("Expr::If", &[test, yes, no]) => {
            cost(test, Place::Test) + cost(yes, Place::Branch) + cost(no, Place::Branch)
        }
        ("Expr::Call", &[_, operands]) => arguments(operands),
        ("Expr::IsNull" | "Expr::IsPair" | "Rare::Select", &[.., subject]) => {
            cost(subject, Place::Subject)
        }
        ("Expr::IsEqual", &[left, right]) => {
            cost(left, Place::Subject) + cost(right, Place::Comparand)
        }
        ("Rare::Not", &[operand]) => cost(operand, Place::Test).min(cost(operand, Place::Branch)),
        ("Rare::And" | "Rare::Or", &[first, second]) => {
            cost(first, Place::Test) + cost(second, Place::Test).min(cost(second, Place::Branch))
        }
        ("Rare::List", &[operands]) => {
            items(operands).into_iter().map(|item| 1 + cost(item, Place::Head)).sum()
        }
        ("Rare::Quote", &[head, tail]) => datum(head) + datum(tail),
        ("Rare::Lambda", &[function]) => lambda(function),
        ("Rare::Apply", &[operator, operands]) => {
            cost(operator, Place::Argument) + arguments(operands)
        }
        ("Rare::Letrec", &[function, body]) => lambda(function) + cost(body, Place::Branch),
        _ => 0,
    };
    form_costs(form)[place as usize] + parts
}

/// An argument is most often its own parameter or the rest of it.
fn arguments(operands: Part<'_>) -> u32 {
    let argument = |(own, operand)| {
        let is_crossed = match variant(operand) {
            ("Expr::Variable", fields) => {
                fields[0].value::<super::syntax::Index>().is_some() && position(fields[0]) != own
            }
            _ => false,
        };
        cost(operand, Place::Argument) + if is_crossed { 2 } else { 0 }
    };
    items(operands).into_iter().enumerate().map(argument).sum()
}

fn lambda(function: Part<'_>) -> u32 {
    match variant(function).1[..] {
        [parameters, body] => 2 * items(parameters).len() as u32 + cost(body, Place::Body),
        _ => 4,
    }
}

/// To quote the examples' symbols is often only to memorise them.
fn datum(value: Part<'_>) -> u32 {
    match variant(value) {
        ("Value::Pair", halves) => 2 + halves.into_iter().map(datum).sum::<u32>(),
        ("Value::Atom", _) => 4,
        _ => 1,
    }
}

fn is_unknown(part: Part<'_>) -> bool {
    matches!(part.view(), View::Unknown(_))
}
