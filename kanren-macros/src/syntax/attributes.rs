//! Parses what stands before an item or a field: its attributes and its visibility.

use super::Cursor;
use crate::extent::Extent;
use crate::fragment;
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::ToTokens;

/// `#[…]`, or a doc comment.
pub struct Attribute {
    tokens: TokenStream,
    brackets: Group,
}

impl Attribute {
    /// What follows the attribute's name, if that is `name`.
    pub fn after(&self, name: &str) -> Option<Cursor> {
        let tokens = fragment::opened(self.brackets.stream());
        let mut inside = Cursor::new(tokens, self.brackets.span_close());
        (inside.eat_word(name).is_some() && !inside.has("::")).then_some(inside)
    }

    /// What stands between the brackets.
    pub fn inside(&self) -> Extent {
        Extent::of(&self.brackets.stream())
    }
}

impl ToTokens for Attribute {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// `name`, `name = value` or `name(…)`, between an attribute's parentheses.
pub struct Argument {
    pub name: String,
    pub tokens: TokenStream,
}

impl Argument {
    /// The string of `name = "string"`.
    pub fn string(&self) -> Option<syn::LitStr> {
        syn::parse2(self.tokens.clone().into_iter().skip(2).collect()).ok()
    }
}

/// The arguments of `(…)`, if that comes next.
pub fn arguments(input: &mut Cursor) -> Option<Vec<Argument>> {
    let list = input.eat_group(Delimiter::Parenthesis)?;
    let mut list = Cursor::new(fragment::opened(list.stream()), list.span_close());
    let mut arguments = Vec::new();
    while let Some(name) = list.peek().map(ToString::to_string) {
        let start = list.position;
        list.advance();
        list.skip_until(",");
        arguments.push(Argument { name, tokens: list.tokens_since(start) });
        list.eat(",");
    }
    Some(arguments)
}

pub fn attributes(input: &mut Cursor) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    while input.has("#")
        && let Some(brackets) = input.group_at(1, Delimiter::Bracket).cloned()
    {
        input.position += 2;
        attributes.push(Attribute { tokens: input.tokens_since(input.position - 2), brackets });
    }
    attributes
}

pub fn visibility(input: &mut Cursor) -> TokenStream {
    let start = input.position;
    // After `pub` in a tuple struct, parentheses may be the field's type.
    if input.eat_word("pub").is_some()
        && let Some(scope) = input.group_at(0, Delimiter::Parenthesis).map(Cursor::inside)
        && (scope.has_word("in")
            || (scope.has_any_word(&["crate", "self", "super"]) && scope.peek_at(1).is_none()))
    {
        input.advance();
    }
    input.tokens_since(start)
}
