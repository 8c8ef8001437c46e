//! Parses `operand as Type`, both as a conversion of a term and as Rust's own cast.

use super::rust::parse_type;
use super::{Cursor, Nested, Parsed, Parser};
use crate::extent::Extent;
use crate::operators::Operator;
use crate::term::{Role, Rust, Term, TermKind};
use crate::{name, types};
use proc_macro2::{TokenStream, TokenTree};
use syn::Type;

/// Which of its two readings holds depends on what the operand's names mean.
pub struct Cast {
    pub operand: Term,
    /// The tokens after `as`.
    pub target: TokenStream,
    pub keyword: Extent,
    /// The whole cast, if its operand is a Rust value.
    pub in_rust: TermKind,
}

impl Cast {
    /// The type to convert to. If no term converts to it, where that shows and what to write.
    pub fn integer_type(&self) -> Result<Type, (Extent, String)> {
        let at = if self.target.is_empty() { self.keyword } else { Extent::of(&self.target) };
        let Ok(target) = parse_type(&self.target) else {
            return Err((at, "expected an integer type after `as`, as in `x as i64`".to_owned()));
        };
        let remedy = match types::lone_name(&target).map(name::text).as_deref() {
            Some("bool") => "compare it instead, as in `(n != 0)`",
            Some("char") => "a conversion runs both ways, so write `letter as u32 == code`",
            Some("f32" | "f64") => "cast its value in Rust, as in `project!(|n| x == n as f64)`",
            _ if types::is_no_integer(&target) => "to compute with its value, use `project!`",
            _ => return Ok(target),
        };
        let written = &self.target;
        Err((at, format!("a term converts only to an integer type, not to `{written}`; {remedy}")))
    }
}

impl Parser {
    /// A term with its prefix operators and then its casts, which bind less tightly.
    pub(super) fn cast(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        let mut signs = 0;
        while input.has_at(signs, "-")
            && !matches!(input.peek_at(signs + 1), Some(TokenTree::Literal(_)))
        {
            signs += 1;
        }
        let mut term = self.unary(input)?;
        while let Some(keyword) = input.eat_word("as") {
            let type_start = input.position;
            if !input.has_any(&[";", ","]) {
                input.skip_cast_type();
            }
            let mut kind = self.rust_cast(input, start, signs);
            if !self.is_plain_value {
                let target = input.tokens_since(type_start);
                let keyword = keyword.span().into();
                kind =
                    self.nest(Nested::Cast(Cast { operand: term, target, keyword, in_rust: kind }));
            }
            term = self.term_at(input.extent_since(start), kind);
        }
        Ok(term)
    }

    /// Before a Rust value, the leading `signs` are the language's, and negate the result.
    fn rust_cast(&mut self, input: &Cursor, start: usize, signs: usize) -> TermKind {
        let mut kind = TermKind::Rust(Rust::new(input.tokens_since(start + signs), Role::Value));
        for sign in (0..signs).rev() {
            let operand = self.term_at(input.extent_since(start + sign + 1), kind);
            kind = TermKind::Operation(Operator::Neg, vec![operand]);
        }
        kind
    }
}
