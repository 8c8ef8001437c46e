//! The variables that an alternative declares: the names of its items, and those in its tokens.

use crate::name;
use crate::syntax::Cursor;
use crate::syntax::grammar::{Item, Kind};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// Adds those that are not `known` yet. A repeated item has its own, which are new each time.
pub fn declare(items: &[Item], known: &mut Vec<Ident>) {
    for item in items {
        add(item.name.iter().cloned(), known);
        match &item.kind {
            Kind::Tokens(tokens) => tokens.iter().for_each(|term| add(names_in(term), known)),
            Kind::Choice(alternatives) => {
                alternatives.iter().for_each(|sequence| declare(&sequence.items, known));
            }
            Kind::Optional(item) => declare(std::slice::from_ref(item), known),
            _ => {}
        }
    }
}

fn add(names: impl IntoIterator<Item = Ident>, known: &mut Vec<Ident>) {
    for name in names {
        if !known.iter().any(|other| name::is_same(other, &name)) {
            known.push(name);
        }
    }
}

fn names_in(term: &TokenStream) -> Vec<Ident> {
    let mut names = Vec::new();
    walk(term, &mut |name| names.push(name.clone()));
    names
}

/// Whether a term has only constructors, literals, Rust values and variables, and so runs nothing.
pub fn is_pattern(term: &TokenStream) -> bool {
    walk(term, &mut |_| {})
}

/// Shows `variable` each name that could be one, and returns whether the term is a pattern.
fn walk(term: &TokenStream, variable: &mut dyn FnMut(&Ident)) -> bool {
    let mut input = Cursor::of(term);
    let mut is_pattern = true;
    let mut follows_name = false;
    while !input.is_empty() {
        let is_member = input.eat("::").is_some() || (!input.has("..") && input.eat(".").is_some());
        input.eat("..");
        let Some(token) = input.advance() else { break };
        match &token {
            TokenTree::Ident(name) if name::is_capitalised(name) || input.has(":") => {}
            TokenTree::Ident(_)
                if input.has("!") || input.group_at(0, Delimiter::Parenthesis).is_some() =>
            {
                is_pattern = false;
            }
            TokenTree::Ident(name) if is_member || name == "_" || name::is_keyword(name) => {
                is_pattern &= name != "as" && name != "in";
            }
            TokenTree::Ident(name) => variable(name),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && !follows_name => {}
            TokenTree::Group(group) => is_pattern &= walk(&group.stream(), variable),
            TokenTree::Punct(mark) => is_pattern &= matches!(mark.as_char(), ',' | ':'),
            TokenTree::Literal(_) => {}
        }
        follows_name = matches!(token, TokenTree::Ident(_));
    }
    is_pattern
}
