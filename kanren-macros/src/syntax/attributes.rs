//! Parses what stands before an item or a field: its attributes and its visibility.

use super::Cursor;
use crate::extent::Extent;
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
        let mut inside = Cursor::inside(&self.brackets);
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
