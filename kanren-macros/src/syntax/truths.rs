//! Parses truths: comparisons and their connectives, as terms of type `bool`.

use super::{Cursor, Goal, Nested, Parsed, Parser};
use crate::extent::Extent;
use crate::operators::Comparison;
use crate::term::Term;
use proc_macro2::{Delimiter, Group, TokenStream};

pub struct Truth {
    pub test: Test,
    /// For an order, the lesser is first.
    pub operands: Vec<Term>,
    pub operator: Extent,
    pub tokens: TokenStream,
    /// The tokens of a comparison, for a cast that leaves it to Rust.
    pub written: Option<WrittenComparison>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Compare(Comparison),
    InRange { is_inclusive: bool },
    InList,
    Both,
    Either,
    Not,
}

pub struct WrittenComparison {
    pub sides: [TokenStream; 2],
    pub operator: TokenStream,
    /// Whether the operands are in the other order, as for `>`.
    pub is_turned: bool,
}

pub(super) const AND_AS_GOAL: &str =
    "write `{ a; b }` for \"and\"; `&&` joins truths, as in `fd::require(a < b && b < c)`";
pub(super) const OR_AS_GOAL: &str =
    "write `conde!(a, b)` for \"or\"; between comparisons, `fd::require(a || b)` makes no choice";
pub(super) const NOT_AS_GOAL: &str = "`!` neither cuts nor negates a goal; write `once!(goal)`, `not!(goal)` or `a != b`, or `fd::require(!p)` for a truth";

/// From the loosest to the tightest.
const CONNECTIVES: [(&str, Test); 2] = [("||", Test::Either), ("&&", Test::Both)];

const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtMost),
    ("<", Comparison::Less),
    (">", Comparison::Less),
];

pub(super) fn next_comparison(input: &Cursor) -> Option<(&'static str, Comparison)> {
    let is_shift = input.has_any(&["<<", ">>"]);
    COMPARISONS.into_iter().find(|(symbol, _)| !is_shift && input.has(symbol))
}

impl Truth {
    /// The goal that is written alike. If there is none, where the mistake is and what to write.
    pub fn into_goal(self) -> Result<Goal, (Extent, &'static str)> {
        let Truth { test, operands, operator, tokens, .. } = self;
        let text = tokens.to_string();
        let mut operands = operands.into_iter();
        let mut next = || operands.next().expect("a test has all its operands");
        Ok(match test {
            Test::Compare(Comparison::Equal) => Goal::Unify(next(), next()),
            Test::Compare(Comparison::Unequal) => Goal::Differ(next(), next()),
            Test::Compare(comparison) => Goal::Less { comparison, terms: [next(), next()], text },
            Test::InRange { is_inclusive } => {
                Goal::InRange { term: next(), low: next(), high: next(), is_inclusive }
            }
            Test::InList => Goal::InList(next(), next()),
            Test::Both => return Err((operator, AND_AS_GOAL)),
            Test::Either => return Err((operator, OR_AS_GOAL)),
            Test::Not => return Err((operator, NOT_AS_GOAL)),
        })
    }
}

impl Parser {
    /// A term between brackets or commas, where a truth needs no parentheses of its own.
    pub(super) fn item(&mut self, input: &mut Cursor) -> Parsed<Term> {
        self.connected(input, 0)
    }

    fn connected(&mut self, input: &mut Cursor, level: usize) -> Parsed<Term> {
        let Some(&(symbol, test)) = CONNECTIVES.get(level) else { return self.compared(input) };
        let start = input.position;
        let mut left = self.connected(input, level + 1)?;
        while let Some(operator) = input.eat(symbol) {
            let operands = vec![left, self.connected(input, level + 1)?];
            left = self.truth_since(input, start, test, operator, operands, None);
        }
        Ok(left)
    }

    fn compared(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        let mut left = self.term(input)?;
        let next = next_comparison(input);
        if next.is_none() && !input.has_word("in") {
            return Ok(left);
        }
        let first = input.tokens_since(start);
        left.text = first.to_string();
        let middle = input.position;
        input.position += next.map_or(1, |(symbol, _)| symbol.len());
        let at = input.extent_since(middle);
        let (test, operands, written) = match next {
            Some((symbol, comparison)) => {
                let operator = input.tokens_since(middle);
                let right = self.written_term(input)?;
                let sides = [first, input.tokens_since(middle + symbol.len())];
                let is_turned = symbol.starts_with('>');
                let operands = if is_turned { vec![right, left] } else { vec![left, right] };
                let written = WrittenComparison { sides, operator, is_turned };
                (Test::Compare(comparison), operands, Some(written))
            }
            None => match self.domain(left, input)? {
                Goal::InRange { term, low, high, is_inclusive } => {
                    (Test::InRange { is_inclusive }, vec![term, low, high], None)
                }
                Goal::InList(term, list) => (Test::InList, vec![term, list], None),
                _ => unreachable!("a domain is a range or a list"),
            },
        };
        if let Some(chained) = next_comparison(input).and_then(|(symbol, _)| input.eat(symbol)) {
            return self.fail(
                chained,
                "comparisons cannot be chained; write `a <= x && x <= b`, or `(a < b) == c` to compare a truth",
            );
        }
        Ok(self.truth_since(input, start, test, at, operands, written))
    }

    /// The truth whose tokens lie between `start` and here.
    pub(super) fn truth_since(
        &mut self,
        input: &Cursor,
        start: usize,
        test: Test,
        operator: Extent,
        operands: Vec<Term>,
        written: Option<WrittenComparison>,
    ) -> Term {
        let tokens = input.tokens_since(start);
        let kind = self.nest(Nested::Truth(Truth { test, operands, operator, tokens, written }));
        self.term_at(input.extent_since(start), kind)
    }

    /// The truth that fills `group`, where a goal may stand. Only the resolver knows whether that
    /// place holds a function's value.
    pub(super) fn grouped_truth(&mut self, group: &Group) -> Option<Goal> {
        let mut ahead = Cursor::inside(group);
        ahead.skip_until(";");
        if group.delimiter() == Delimiter::Brace || !ahead.is_empty() {
            return None;
        }
        let inside = &mut Cursor::inside(group);
        let term = self.attempt(|parser| parser.item(inside)).filter(|_| inside.is_empty())?;
        let Nested::Truth(_) = self.tables.nested_in(&term)? else { return None };
        Some(Goal::Block { goals: vec![Goal::Term(term)], end: group.span(), is_closed: false })
    }
}
