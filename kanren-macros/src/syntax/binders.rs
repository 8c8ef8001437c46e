//! Parses the declarations of variables: `x`, or `x: Type`.

use super::types::term_type;
use super::{Binder, Cursor, Mistake, Parsed, Parser};
use crate::{name, types};
use proc_macro2::{Ident, TokenStream};
use syn::Type;

impl Parser {
    /// `|x, y: T|`
    pub(super) fn binders(&mut self, input: &mut Cursor, example: &str) -> Parsed<Vec<Binder>> {
        input.open_closure();
        if input.eat("|").is_none() {
            return self.fail(
                input.span(),
                format!("expected the variables between bars, as in `{example}`"),
            );
        }
        let mut binders = Vec::new();
        while input.eat("|").is_none() {
            binders.push(self.binder(input)?);
            if input.eat(",").is_none() && !input.has("|") {
                return self.fail(input.span(), "expected `,` or `|` after a variable");
            }
        }
        Ok(binders)
    }

    pub(super) fn binder(&mut self, input: &mut Cursor) -> Parsed<Binder> {
        let (name, written) = self.name_and_type(input)?;
        Ok(Binder { name, declared_type: written.and_then(|written| self.variable_type(&written)) })
    }

    /// `None` for `_`.
    pub(super) fn variable_type(&mut self, written: &TokenStream) -> Option<Type> {
        let checked = self.type_or_error(term_type(written));
        (!types::is_placeholder(&checked)).then_some(checked)
    }

    pub(super) fn type_or_error(&mut self, checked: Result<Type, Mistake>) -> Type {
        checked.unwrap_or_else(|Mistake { at, message }| {
            self.diagnostics.error(at, message);
            Type::Verbatim(self.diagnostics.latest_in_place())
        })
    }

    pub(super) fn name_and_type(
        &mut self,
        input: &mut Cursor,
    ) -> Parsed<(Ident, Option<TokenStream>)> {
        if let Some(keyword) = input.eat_word("mut") {
            self.diagnostics
                .error(keyword.span(), "a logic variable is never assigned; remove `mut`");
        }
        let at = input.span();
        let name = input.eat_ident();
        let Some(name) = name.filter(|name| name == "_" || !name::is_keyword(name)) else {
            return self.fail(at, "expected the name of a variable");
        };
        let Some(colon) = input.eat(":") else { return Ok((name, None)) };
        let written = input.declared_type();
        if written.is_empty() {
            return self.fail(colon, "expected a type after `:`");
        }
        Ok((name, Some(written)))
    }
}
