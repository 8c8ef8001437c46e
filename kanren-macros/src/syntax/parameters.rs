//! Parses a relation's parameters, and goes on after a mistake in one.

use super::items::Signature;
use super::rust::parse_type;
use super::types::{Plain, signature_type};
use super::{Binder, Cursor, Parsed, Parser};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::generics;
use proc_macro2::Ident;
use quote::ToTokens;
use syn::{Attribute, Generics, Lifetime, Type};

/// `&self`, which is a plain parameter.
#[derive(Clone)]
pub struct Receiver {
    pub lifetime: Option<Lifetime>,
    pub keyword: Ident,
}

#[derive(Clone)]
pub struct Parameter {
    pub(super) attributes: Vec<Attribute>,
    pub binder: Binder,
    /// `None` for a term.
    pub plain: Option<Plain>,
}

impl Parameter {
    /// Moves its lint levels to the function, since its name is declared again inside that.
    pub(super) fn give_attributes(&mut self, to: &mut Signature, diagnostics: &mut Diagnostics) {
        const LINT_LEVELS: [&str; 5] = ["allow", "expect", "warn", "deny", "forbid"];
        for attribute in self.attributes.drain(..) {
            if generics::ends_in(attribute.path(), &LINT_LEVELS) {
                to.attributes.push(attribute);
            } else {
                let message = format!(
                    "`{}` does not apply to a parameter, which takes only `cfg`, `cfg_attr` and lint levels",
                    attribute.path().to_token_stream()
                );
                diagnostics.error(Extent::of(&attribute), message);
            }
        }
    }
}

impl Parser {
    /// Moves past the first parameter, if it is `self` in some form.
    pub(super) fn receiver(&mut self, input: &mut Cursor) -> Option<Receiver> {
        let start = input.position;
        let Ok(receiver) = syn::parse2::<syn::Receiver>(input.tokens_until(&[","])) else {
            input.position = start;
            return None;
        };
        input.eat(",");
        let keyword = Ident::new("self", receiver.self_token.span);
        match &receiver.kind {
            syn::ReceiverKind::Reference(_, lifetime, None) => {
                Some(Receiver { lifetime: lifetime.clone(), keyword })
            }
            _ => {
                let message = "a relation takes only `&self`; for a term, write `this: Self`";
                self.diagnostics.error(Extent::of(&receiver), message);
                Some(Receiver { lifetime: None, keyword })
            }
        }
    }

    pub(super) fn parameters(&mut self, mut input: Cursor, generics: &Generics) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        while !input.is_empty() {
            let errors = self.diagnostics.count();
            let at = input.span();
            let mut parameter = self.parameter(&mut input, generics).unwrap_or_else(|_| {
                input.skip_until(",");
                let binder = Binder { name: Ident::new("_", at), declared_type: None };
                Parameter { attributes: Vec::new(), binder, plain: None }
            });
            let Binder { name, declared_type } = &mut parameter.binder;
            if declared_type.is_none() {
                if self.diagnostics.count() == errors {
                    self.diagnostics.error(
                        name.span(),
                        format!("the parameter `{name}` needs a type, as in `{name}: Vec<i32>`"),
                    );
                }
                *declared_type = Some(Type::Verbatim(self.diagnostics.latest_in_place()));
            }
            input.eat(",");
            parameters.push(parameter);
        }
        parameters
    }

    fn parameter(&mut self, input: &mut Cursor, generics: &Generics) -> Parsed<Parameter> {
        let attributes =
            input.attributes().or_else(|mistake| self.fail(mistake.at, mistake.message))?;
        let (name, written) = self.name_and_type(input)?;
        let mut plain = None;
        let declared_type = written.map(|written| {
            let checked = parse_type(&written).and_then(|parsed| {
                plain = Plain::of(&parsed, generics);
                if plain.is_some() { Ok(parsed) } else { signature_type(parsed) }
            });
            // A broken reference is still no term, or each call of it would be a further error.
            if checked.is_err() && Cursor::of(&written).has("&") {
                plain = Some(Plain { is_relation: false, is_reference: true });
            }
            self.type_or_error(checked)
        });
        self.end_of_parameter(input);
        Ok(Parameter { attributes, binder: Binder { name, declared_type }, plain })
    }

    fn end_of_parameter(&mut self, input: &mut Cursor) {
        if let Some(semicolon) = input.eat(";") {
            self.diagnostics.error(semicolon, "parameters are separated by `,`");
        } else if input.has_declaration() {
            self.diagnostics.error(input.span(), "expected `,` before this parameter");
        } else if !input.is_empty() && !input.has(",") {
            self.diagnostics.error(
                input.span(),
                "expected `:` and a type; take a parameter apart with `matche!` or `==`",
            );
            input.skip_until(",");
        }
    }
}
