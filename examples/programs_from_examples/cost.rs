//! How unlikely a partly known body is, which decides the order of the search.
//!
//! A form that builds the result is cheap, since the examples soon refute a wrong one. Tests, calls
//! and arguments are dear, since many wrong ones survive for long. Nothing is forbidden.

use super::partial::{Path, is_unknown, items, variant};
use kanren::{Part, Sexp};

/// Where an expression stands. These are the columns of [`form_costs`].
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Body,
    Branch,
    /// The operands of a `cons` that builds the result.
    Head,
    Tail,
    Test,
    Argument,
    /// What a predicate or a selector looks at, or an operand of any other `cons`.
    Operand,
}

#[rustfmt::skip]
fn form_costs(form: &str) -> [u32; 7] {
    match form {
        //                    body branch head tail test argument operand
        "Expr::Variable" =>   [ 1,   1,    0,   1,   5,    0,      0],
        "Expr::Constant" =>   [ 3,   0,    1,   0,  20,    5,      2],
        "Expr::Cons" =>       [ 2,   1,    1,   1,  20,    4,      9],
        "Expr::If" =>         [ 0,   2,    5,   5,  14,   12,     14],
        "Expr::Call" =>       [12,   1,    4,   1,   8,    7,     10],
        "Expr::IsNull" =>     [ 4,   4,    5,   9,   0,   12,     16],
        "Expr::IsPair" =>     [ 4,   5,    5,   9,   3,   12,     16],
        "Expr::IsEqual" =>    [ 4,   4,    5,   9,   1,   12,     16],
        "Rare::Not" =>        [ 7,   6,    6,  12,  14,    8,     16],
        "Rare::And"
        | "Rare::Or" =>       [ 8,   8,   11,  12,  10,   14,     16],
        "Rare::List" =>       [ 8,   8,    7,   8,  20,   10,     12],
        "Rare::Select" =>     [11,  11,   11,  11,  14,   12,     12],
        "Rare::Quote" =>      [ 9,   9,    9,   9,  20,   12,     12],
        "Rare::Letrec" =>     [11,  14,   16,  16,  18,   18,     18],
        "Rare::Apply" =>      [13,  13,   14,  14,  16,   16,     16],
        "Rare::Lambda"
        | "Rare::Function" => [14,  14,   16,  16,  20,   12,     18],
        // An unknown rare form costs what the cheapest does with a small operand.
        "Expr::Rare" =>       [11,  10,    9,  11,  14,   11,     13],
        // An unknown expression costs about what a typical one does. That also holds back an `if`
        // with a branch that no example takes, as that branch stays unknown.
        _ =>                  [ 4,   3,    1,   2,   2,    1,      1],
    }
}

/// What is added for a form that is possible but seldom meant.
const UNUSUAL: u32 = 3;
/// What is added for a form that says the same as a cheaper one, or whose outcome is settled.
const REDUNDANT: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
enum Test {
    Null(Path),
    Pair(Path),
    Equal(Path, Path),
}

#[derive(Clone, Copy)]
struct Context<'a> {
    /// The symbols and strings in the examples' arguments.
    inputs: &'a [Sexp],
    /// The test of the nearest `if`, its outcome here, and the context of that `if`.
    tested: Option<(Test, bool, &'a Context<'a>)>,
}

pub fn of_body(body: Part<'_>, inputs: &[Sexp]) -> u32 {
    Context { inputs, tested: None }.cost(body, Place::Body)
}

impl Context<'_> {
    fn cost(&self, expr: Part<'_>, place: Place) -> u32 {
        let (form, fields) = match variant(expr) {
            ("Expr::Rare", rare) if !is_unknown(rare[0]) => variant(rare[0]),
            common => common,
        };
        let is_result = matches!(place, Place::Body | Place::Branch | Place::Head | Place::Tail);
        let within = |inner| if is_result { inner } else { Place::Operand };
        let branch = if is_result { Place::Branch } else { place };
        let parts = match (form, &fields[..]) {
            ("Expr::Variable", &[_, selectors]) => {
                let each = if is_result { 1 } else { 2 };
                let is_nil = |path| self.outcome(Test::Null(path)) == Some(true);
                each * items(selectors).len().saturating_sub(1) as u32
                    + charge(Path::of(expr).is_some_and(is_nil), REDUNDANT)
            }
            ("Expr::Constant", &[atom]) => self.datum(atom),
            ("Expr::Cons", &[head, tail]) => {
                self.cost(head, within(Place::Head)) + self.cost(tail, within(Place::Tail))
            }
            ("Expr::If", &[test, yes, no]) => {
                self.cost(test, Place::Test)
                    + self.given(test, true).cost(yes, branch)
                    + self.given(test, false).cost(no, branch)
            }
            ("Expr::Call", &[_, operands]) => self.arguments(operands) + descent(operands),
            ("Expr::IsNull" | "Expr::IsPair", &[subject]) => {
                self.cost(subject, Place::Operand) + self.oddness(expr)
            }
            ("Expr::IsEqual", &[left, right]) => {
                let is_plain = |side| match variant(side) {
                    ("Expr::Constant", atom) => {
                        matches!(variant(atom[0]).0, "Value::Nil" | "Value::Boolean")
                    }
                    _ => false,
                };
                self.cost(left, Place::Operand)
                    + self.cost(right, Place::Operand)
                    + self.oddness(expr)
                    + charge(variant(left).0 == "Expr::Constant" || is_plain(right), REDUNDANT)
            }
            ("Rare::Not", &[operand]) => self.cost(operand, branch),
            ("Rare::And" | "Rare::Or", &[first, second]) => {
                self.cost(first, Place::Test)
                    + self.given(first, form == "Rare::And").cost(second, branch)
            }
            ("Rare::List", &[operands]) => {
                let item = |item| 1 + self.cost(item, within(Place::Head));
                items(operands).into_iter().map(item).sum()
            }
            ("Rare::Select", &[_, operand]) => self.cost(operand, Place::Argument),
            ("Rare::Quote", &[head, tail]) => self.datum(head) + self.datum(tail),
            ("Rare::Lambda", &[lambda]) => self.lambda(lambda),
            ("Rare::Apply", &[operator, operands]) => {
                self.cost(operator, Place::Argument) + self.arguments(operands)
            }
            ("Rare::Letrec", &[lambda, body]) => self.lambda(lambda) + self.cost(body, branch),
            _ => 0,
        };
        form_costs(form)[place as usize] + parts
    }

    /// An argument is most often its own parameter, or the rest of it.
    fn arguments(&self, operands: Part<'_>) -> u32 {
        let argument = |(own, operand)| {
            let oddness = |path: Path| {
                charge(path.variable != own, UNUSUAL)
                    + charge(path.has_car() && !self.is_in_tree(), UNUSUAL)
            };
            self.cost(operand, Place::Argument) + Path::of(operand).map_or(0, oddness)
        };
        items(operands).into_iter().enumerate().map(argument).sum()
    }

    /// Its parameters move the indices, so the tests outside it do not apply.
    fn lambda(&self, lambda: Part<'_>) -> u32 {
        match variant(lambda).1[..] {
            [parameters, body] => 2 * items(parameters).len() as u32 + of_body(body, self.inputs),
            _ => 4,
        }
    }

    fn datum(&self, value: Part<'_>) -> u32 {
        let (variant, fields) = variant(value);
        match (variant, &fields[..]) {
            ("Value::Pair", &[head, tail]) => 2 + self.datum(head) + self.datum(tail),
            // To quote what the function is given is often only to memorise an example.
            ("Value::Atom", [atom])
                if atom.value().is_some_and(|atom| self.inputs.contains(&atom)) =>
            {
                6
            }
            _ => 1,
        }
    }

    fn oddness(&self, test: Part<'_>) -> u32 {
        let Some(test) = Test::of(test) else { return 0 };
        match test {
            _ if self.outcome(test).is_some() => REDUNDANT,
            Test::Null(path) if self.outcome(Test::Pair(path)).is_some() => REDUNDANT,
            Test::Null(path) => charge(path.has_car(), UNUSUAL),
            Test::Pair(_) => 0,
            // Of two orders that mean the same, one is enough.
            Test::Equal(left, right) if left <= right => REDUNDANT,
            // Items are compared more often than whole lists.
            Test::Equal(left, right) => {
                charge(!left.ends_in_car(), UNUSUAL)
                    + charge(right.length > 0 && !right.ends_in_car(), UNUSUAL)
            }
        }
    }

    fn given(&self, test: Part<'_>, holds: bool) -> Context<'_> {
        Test::of(test).map_or(*self, |test| Context { tested: Some((test, holds, self)), ..*self })
    }

    /// Whether a `pair?` has held, which suggests a recursion into both halves.
    fn is_in_tree(&self) -> bool {
        self.tested.is_some_and(|(test, holds, outer)| {
            matches!((test, holds), (Test::Pair(_), true)) || outer.is_in_tree()
        })
    }

    fn outcome(&self, test: Test) -> Option<bool> {
        let (nearest, holds, outer) = self.tested?;
        if nearest == test { Some(holds) } else { outer.outcome(test) }
    }
}

impl Test {
    fn of(expr: Part<'_>) -> Option<Test> {
        let (form, fields) = variant(expr);
        match (form, &fields[..]) {
            ("Expr::IsNull", &[subject]) => Some(Test::Null(Path::of(subject)?)),
            ("Expr::IsPair", &[subject]) => Some(Test::Pair(Path::of(subject)?)),
            ("Expr::IsEqual", &[left, right]) => {
                Some(Test::Equal(Path::of(left)?, Path::of(right)?))
            }
            _ => None,
        }
    }
}

/// A call seldom ends unless one of its arguments is a proper part of a variable.
fn descent(operands: Part<'_>) -> u32 {
    let may_descend = |operand| match variant(operand).0 {
        "Expr::Variable" => Path::of(operand).is_none_or(|path| path.length > 0),
        _ => is_unknown(operand),
    };
    match is_unknown(operands) {
        true => 1,
        false => charge(!items(operands).into_iter().any(may_descend), REDUNDANT),
    }
}

fn charge(applies: bool, cost: u32) -> u32 {
    if applies { cost } else { 0 }
}
