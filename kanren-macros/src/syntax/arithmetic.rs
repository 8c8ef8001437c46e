//! Parses the operators between terms, with Rust's precedence.

use super::{Cursor, Parsed, Parser};
use crate::term::{Term, TermKind};
use proc_macro2::TokenTree;

/// From the loosest to the tightest, each with the name that the runtime gives it.
const LEVELS: [&[(&str, &str)]; 2] =
    [&[("+", "Add"), ("-", "Sub")], &[("*", "Mul"), ("/", "Div"), ("%", "Rem")]];

impl Parser {
    pub(super) fn term(&mut self, input: &mut Cursor) -> Parsed<Term> {
        self.binary(input, 0)
    }

    fn binary(&mut self, input: &mut Cursor, level: usize) -> Parsed<Term> {
        let (start, Some(operators)) = (input.position, LEVELS.get(level)) else {
            return self.unary(input);
        };
        let mut left = self.binary(input, level + 1)?;
        while let Some((symbol, operator)) = operators.iter().find(|(symbol, _)| input.has(symbol))
            && !input.has(&format!("{symbol}="))
        {
            input.advance();
            let operands = vec![left, self.binary(input, level + 1)?];
            left = self.term_at(input.extent_since(start), TermKind::Operation(operator, operands));
        }
        Ok(left)
    }

    fn unary(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        if !matches!(input.peek_at(1), Some(TokenTree::Literal(_))) && input.eat("-").is_some() {
            let operand = self.unary(input)?;
            return Ok(
                self.term_at(input.extent_since(start), TermKind::Operation("Neg", vec![operand]))
            );
        }
        let mut term = self.operand(input)?;
        if let TermKind::Call { function, arguments } = &mut term.kind
            && function.is_single
        {
            let operator = match (function.last.to_string().as_str(), arguments.len()) {
                ("abs", 1) => "Abs",
                ("min", 2) => "Min",
                ("max", 2) => "Max",
                _ => return Ok(term),
            };
            term.kind = TermKind::Operation(operator, std::mem::take(arguments));
        }
        Ok(term)
    }
}
