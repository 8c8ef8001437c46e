//! What an identifier's spelling and origin say about it.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

pub fn text(name: &Ident) -> String {
    let text = name.to_string();
    if let Some(unraw) = text.strip_prefix("r#") { unraw.to_owned() } else { text }
}

pub fn is_among(name: &Ident, words: &[&str]) -> bool {
    words.contains(&name.to_string().as_str())
}

pub fn is_capitalised(name: &Ident) -> bool {
    text(name).starts_with(char::is_uppercase)
}

pub fn is_keyword(name: &Ident) -> bool {
    #[rustfmt::skip]
    const KEYWORDS: &[&str] = &[
        "_", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
        "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "if", "impl",
        "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
        "ref", "return", "Self", "self", "static", "struct", "super", "trait", "true", "try",
        "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
    ];
    is_among(name, KEYWORDS)
}

/// The identifier that is all of `tokens`, unless it is a keyword.
pub fn alone(tokens: TokenStream) -> Option<Ident> {
    let mut tokens = tokens.into_iter();
    match (tokens.next()?, tokens.next()) {
        (TokenTree::Ident(name), None) if !is_keyword(&name) => Some(name),
        (TokenTree::Group(group), None) if group.delimiter() == Delimiter::None => {
            alone(group.stream())
        }
        _ => None,
    }
}

/// The identifier that `text` spells, if it is one.
pub fn parse(text: &str) -> Option<Ident> {
    alone(text.parse().ok()?)
}

/// Whether Rust would take two identifiers for one local variable. They differ, though spelt
/// alike, when a `macro_rules!` macro wrote one and its caller the other.
pub fn is_same(first: &Ident, second: &Ident) -> bool {
    // Stable Rust can compare neither spans nor their hygiene, and shows that only through `Debug`.
    // The text is not read: it only has to differ where the hygiene does.
    let own = first.span();
    let swapped = first.span().resolved_at(second.span());
    text(first) == text(second) && format!("{own:?}") == format!("{swapped:?}")
}

/// Whether some identifier in `tokens`, at any depth, passes `test`.
pub fn occurs(tokens: TokenStream, test: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => test(&name),
        TokenTree::Group(group) => occurs(group.stream(), test),
        _ => false,
    })
}
