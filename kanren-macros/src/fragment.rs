//! Keeps the meaning of `macro_rules!` fragments in the Rust code that is passed on.
//!
//! A fragment arrives in an invisible group. Once a macro has taken a stream apart, rustc reads
//! straight through the invisible groups in it, so that `$e * 2` means `1 - 4 * 2`. Streams in
//! brackets are passed on unopened and rustc still knows their fragments, whatever their kind. So
//! only the outermost level needs mending, and code that is passed on must never be rebuilt below it.

use crate::collecting::CollectVec;
use crate::verbatim;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Expr, PathArguments, Type};

/// What a fragment would lose to the tokens round it.
enum Exposure {
    /// An operand, to any operator; or the braces of a struct, to an `if` or a `match`.
    AnyNeighbour,
    /// `-a` or `&a`: its operand, to a method, a field, an index or a call.
    Postfix,
    /// `a.f`, which a call would make a method.
    Call,
}

fn exposure(fragment: &Group) -> Option<Exposure> {
    match syn::parse2(fragment.stream()).ok()? {
        Expr::Assign(_)
        | Expr::Binary(_)
        | Expr::Break(_)
        | Expr::Cast(_)
        | Expr::Closure(_)
        | Expr::Range(_)
        | Expr::Return(_)
        | Expr::Struct(_) => Some(Exposure::AnyNeighbour),
        Expr::RawAddr(_) | Expr::Reference(_) | Expr::Unary(_) => Some(Exposure::Postfix),
        Expr::Field(_) => Some(Exposure::Call),
        _ => None,
    }
}

pub fn of(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => Some(group),
        _ => None,
    }
}

/// `stream` without its invisible groups, for where nothing has precedence.
pub fn opened(stream: TokenStream) -> TokenStream {
    let open = |token| of(&token).map(|group| opened(group.stream())).unwrap_or(token.into());
    stream.into_iter().map(open).collect()
}

/// Tokens that mean the same as a fragment without its group. `before` is the token before it.
pub fn without_group(fragment: &Group, before: Option<&TokenTree>) -> Option<TokenStream> {
    let is_plain = |token: TokenTree| match token {
        TokenTree::Punct(punct) => matches!(punct.as_char(), ':' | '\''),
        _ => true,
    };
    if is_cast(before) {
        None
    } else if fragment.stream().into_iter().all(is_plain) {
        exposure(fragment).is_none().then(|| fragment.stream())
    } else {
        with_turbofish(fragment)
    }
}

/// Whether fragments make `code` several statements, though it has no `;`.
pub fn hides_statements(code: &TokenStream) -> bool {
    code.clone().into_iter().any(|token| of(&token).is_some())
        && syn::parse2::<Expr>(code.clone()).is_err()
}

/// An expression that means the same when rustc ignores its outermost invisible groups.
pub fn regrouped(expression: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = expression.clone().into_iter().collect_vec();
    if tokens.iter().all(|token| of(token).is_none()) {
        return expression;
    }
    let mended = |(index, token): (usize, &TokenTree)| match of(token) {
        Some(fragment) if needs_parentheses(fragment, &tokens[..index], &tokens[index + 1..]) => {
            parenthesised(fragment)
        }
        Some(fragment) => with_turbofish(fragment).unwrap_or_else(|| token.to_token_stream()),
        None => token.to_token_stream(),
    };
    tokens.iter().enumerate().map(mended).collect()
}

/// A type or a pattern that reads as such an expression means the same in parentheses too.
fn needs_parentheses(fragment: &Group, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_mark = |offset: usize, mark: char| matches!(after.get(offset), Some(TokenTree::Punct(punct)) if punct.as_char() == mark);
    let opens = |delimiter: Delimiter| matches!(after.first(), Some(TokenTree::Group(group)) if group.delimiter() == delimiter);
    if is_cast(before.last()) {
        return is_mark(0, '<');
    }
    match exposure(fragment) {
        Some(Exposure::AnyNeighbour) => !before.is_empty() || !after.is_empty(),
        Some(Exposure::Postfix) => {
            (is_mark(0, '.') && !is_mark(1, '.'))
                || is_mark(0, '?')
                || opens(Delimiter::Bracket)
                || opens(Delimiter::Parenthesis)
        }
        Some(Exposure::Call) => opens(Delimiter::Parenthesis),
        None => false,
    }
}

fn is_cast(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Ident(word)) if word == "as")
}

/// The parentheses count as generated, so that no lint calls them needless.
fn parenthesised(fragment: &Group) -> TokenStream {
    let mut parentheses = Group::new(Delimiter::Parenthesis, fragment.stream());
    parentheses.set_span(Span::mixed_site().located_at(fragment.span()));
    parentheses.into_token_stream()
}

/// A `$p:path` may be `f<T>`, which an expression spells `f::<T>`. A type takes either. `None` if
/// the fragment is no path with generic arguments.
fn with_turbofish(fragment: &Group) -> Option<TokenStream> {
    let is_angle = |token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == '<');
    if !fragment.stream().into_iter().any(is_angle) {
        return None;
    }
    let Type::Path(mut path) = verbatim::parse(fragment.stream()).ok()? else { return None };
    for segment in &mut path.path.segments {
        if let PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
            arguments.colon2_token.get_or_insert_default();
        }
    }
    Some(path.into_token_stream())
}
