//! Parses the operators between terms, with Rust's precedence.

use super::{Cursor, Parsed, Parser, Test};
use crate::operators::Operator;
use crate::term::{Term, TermKind};
use proc_macro2::TokenTree;

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 2] = [
    &[("+", Operator::Add), ("-", Operator::Sub)],
    &[("*", Operator::Mul), ("/", Operator::Div), ("%", Operator::Rem)],
];

impl Parser {
    pub(super) fn term(&mut self, input: &mut Cursor) -> Parsed<Term> {
        self.binary(input, 0)
    }

    fn binary(&mut self, input: &mut Cursor, level: usize) -> Parsed<Term> {
        let Some(operators) = LEVELS.get(level) else { return self.cast(input) };
        let start = input.position;
        let mut left = self.binary(input, level + 1)?;
        while let Some(&(symbol, operator)) = operators.iter().find(|(symbol, _)| input.has(symbol))
            && !input.has(&format!("{symbol}="))
        {
            input.advance();
            let operands = vec![left, self.binary(input, level + 1)?];
            left = self.term_at(input.extent_since(start), TermKind::Operation(operator, operands));
        }
        Ok(left)
    }

    pub(super) fn unary(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        if let Some(operator) = input.eat("!") {
            let operands = vec![self.unary(input)?];
            return Ok(self.truth_since(input, start, Test::Not, operator, operands, None));
        }
        if !matches!(input.peek_at(1), Some(TokenTree::Literal(_))) && input.eat("-").is_some() {
            let operand = self.unary(input)?;
            return Ok(self.term_at(
                input.extent_since(start),
                TermKind::Operation(Operator::Neg, vec![operand]),
            ));
        }
        let mut term = self.operand(input)?;
        if let TermKind::Call { function, arguments } = &mut term.kind
            && function.is_single
        {
            let operator = match (function.last.to_string().as_str(), arguments.len()) {
                ("abs", 1) => Operator::Abs,
                ("min", 2) => Operator::Min,
                ("max", 2) => Operator::Max,
                _ => return Ok(term),
            };
            term.kind = TermKind::Operation(operator, std::mem::take(arguments));
        }
        Ok(term)
    }
}
