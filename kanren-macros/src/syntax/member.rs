//! Takes `db.name(…)` apart. Until then it is Rust code, and it stays so if it cannot be a table's.

use super::{Cursor, Parser, Tables};
use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::operators::Aggregate;
use crate::term::{Path, Term, TermKind};
use crate::{fragment, name};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub struct WrittenCall {
    pub receiver: TokenStream,
    pub member: TokenTree,
    pub arguments: Vec<TokenStream>,
}

/// Tells an argument that cannot be Rust's, so that its `<` and `|` are the language's.
type IsTerm<'a> = &'a dyn Fn(&TokenStream) -> bool;

/// The parts of `place.member(arguments)`.
pub fn member_call(code: &TokenStream, is_term: IsTerm<'_>) -> Option<WrittenCall> {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect_vec();
    let [receiver @ .., TokenTree::Punct(dot), member, TokenTree::Group(list)] = &tokens[..] else {
        return None;
    };
    let receiver: TokenStream = receiver.iter().cloned().collect();
    let is_call = dot.as_char() == '.'
        && matches!(member, TokenTree::Ident(_) | TokenTree::Literal(_))
        && list.delimiter() == Delimiter::Parenthesis;
    if !is_call || !is_place(&fragment::opened(receiver.clone())) {
        return None;
    }
    let arguments = items_or_terms(list, is_term).filter(|arguments| !arguments.is_empty())?;
    if arguments.iter().any(|argument| has_bar(argument.clone()) && !is_term(argument)) {
        return None;
    }
    // A method may consume a constant, but a table can only be borrowed from a `static`. They are
    // spelt alike and no code compiles for both, so only a `_` shows that it is no method.
    let is_wildcard =
        |argument: &TokenStream| fragment::opened(argument.clone()).to_string() == "_";
    let may_consume = name::occurs(leading_path(&receiver), &name::is_capitalised)
        && !arguments.iter().any(is_wildcard);
    if may_consume || arguments.iter().any(is_unknown_macro) {
        return None;
    }
    Some(WrittenCall { receiver, member: member.clone(), arguments })
}

/// The path that `place` starts with.
pub fn leading_path(place: &TokenStream) -> TokenStream {
    let is_segment =
        |token: &TokenTree| matches!(token, TokenTree::Ident(_)) || is_mark(token, ":");
    fragment::opened(place.clone()).into_iter().take_while(is_segment).collect()
}

/// Whether a place ends in a field, and has no `*` before it.
pub fn is_field(place: &[TokenTree]) -> bool {
    matches!(place, [TokenTree::Ident(_), .., dot, _] if is_mark(dot, "."))
}

/// Whether `code` is a call of a macro that could expand to a closure.
fn is_unknown_macro(code: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = fragment::opened(code.clone()).into_iter().collect_vec();
    matches!(&tokens[..], [path @ .., TokenTree::Ident(name), bang, TokenTree::Group(_)]
        if is_mark(bang, "!")
            && path.last().is_none_or(|before| is_mark(before, ":"))
            && Aggregate::named(name).is_none()
            && !name::is_among(name, &["sexp", "vec", "format", "concat"]))
}

/// Whether `code` is a variable, a constant or a `static`, perhaps with fields and indices.
pub fn is_place(code: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect_vec();
    let is_step = |token: &TokenTree| match token {
        TokenTree::Ident(word) => word != "as",
        TokenTree::Punct(mark) => matches!(mark.as_char(), '.' | ':'),
        TokenTree::Group(group) => group.delimiter() == Delimiter::Bracket,
        TokenTree::Literal(_) => true,
    };
    let is_range = tokens.windows(2).any(|pair| pair.iter().all(|token| is_mark(token, ".")));
    let is_variant = matches!(tokens.last(), Some(TokenTree::Ident(last))
        if name::is_capitalised(last) && name::text(last).contains(char::is_lowercase));
    matches!(tokens.first(), Some(TokenTree::Ident(_) | TokenTree::Punct(_)))
        && tokens.iter().all(is_step)
        && !is_range
        && !is_variant
}

pub fn is_mark(token: &TokenTree, marks: &str) -> bool {
    matches!(token, TokenTree::Punct(mark) if marks.contains(mark.as_char()))
}

/// Whether there may be a closure, which learns its parameters' types only in a plain call.
fn has_bar(code: TokenStream) -> bool {
    let mut is_macro_body = false;
    code.into_iter().any(|token| {
        let is_skipped = std::mem::replace(&mut is_macro_body, is_mark(&token, "!"));
        match &token {
            TokenTree::Group(group) => !is_skipped && has_bar(group.stream()),
            _ => is_mark(&token, "|"),
        }
    })
}

/// What stands between the commas of `group`, unless only Rust's grammar could tell.
pub fn items(group: &Group) -> Option<Vec<TokenStream>> {
    items_or_terms(group, &|_| false)
}

fn items_or_terms(group: &Group, is_term: IsTerm<'_>) -> Option<Vec<TokenStream>> {
    let mut input = Cursor::inside(group);
    let mut items = Vec::new();
    while !input.is_empty() {
        let start = input.position;
        while !input.is_empty() && !input.has(",") {
            if input.has("::<") {
                input.eat("::");
                input.eat_angle_brackets()?;
            } else if input.has_any(&["<", ";", "#"]) {
                input.skip_until(",");
                if !is_term(&input.tokens_since(start)) {
                    return None;
                }
            } else {
                input.advance();
            }
        }
        items.push(Some(input.tokens_since(start)).filter(|item| !item.is_empty())?);
        input.eat(",");
    }
    Some(items)
}

/// The path and the fields of `Name(…)` or `Name { … }`.
pub fn constructor(code: &TokenStream) -> Option<(Path, Group)> {
    let input = &mut Cursor::of(code);
    let path =
        Parser::default().path(input).ok().filter(|path| name::is_capitalised(&path.last))?;
    let fields =
        input.eat_group(Delimiter::Parenthesis).or_else(|| input.eat_group(Delimiter::Brace))?;
    input.is_empty().then_some((path, fields))
}

/// Reads `code` as one more term of the tree that has these `tables`.
pub fn late_term(code: &TokenStream, tables: &mut Tables, diagnostics: &mut Diagnostics) -> Term {
    let mut parser = Parser {
        diagnostics: std::mem::take(diagnostics),
        tables: std::mem::take(tables),
        is_plain_value: false,
    };
    let input = &mut Cursor::of(code);
    let term = parser.item(input).and_then(|term| parser.end_of_item(input).map(|()| term));
    let term = term.map(|term| Term { text: input.tokens_since(0).to_string(), ..term });
    let term = term.unwrap_or_else(|_| parser.term_at(input.span().into(), TermKind::Error));
    *diagnostics = parser.diagnostics;
    *tables = parser.tables;
    term
}
