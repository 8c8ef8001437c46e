//! Parses terms.

use super::member::is_mark;
use super::{Cursor, Parsed, Parser};
use crate::engine::SMALL_INTEGERS;
use crate::extent::Extent;
use crate::name;
use crate::term::{Fields, Path, Role, Rust, Term, TermKind};
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenTree};
use syn::Lit;

const KEYWORDS: [&str; 12] =
    ["if", "else", "match", "for", "while", "loop", "let", "fn", "return", "unsafe", "mut", "ref"];

impl Parser {
    /// A term without binary operators.
    pub(super) fn operand(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        let mut is_rust = false;
        while input.eat("&").or_else(|| input.eat("*")).is_some() {
            is_rust = true;
        }
        let primary = match input.peek() {
            // What is borrowed is Rust's, and may be no term: `&[0; 6]`.
            Some(TokenTree::Group(_)) if is_rust => input.advance().and(None),
            _ => Some(self.primary(input)?),
        };
        while skip_postfix(input) {
            is_rust = true;
        }
        let kind = primary
            .filter(|_| !is_rust)
            .unwrap_or_else(|| TermKind::Rust(Rust::new(input.tokens_since(start), Role::Value)));
        Ok(self.term_at(input.extent_since(start), kind))
    }

    pub(super) fn primary(&mut self, input: &mut Cursor) -> Parsed<TermKind> {
        let start = input.position;
        let is_negative =
            matches!(input.peek_at(1), Some(TokenTree::Literal(_))) && input.eat("-").is_some();
        match input.peek().cloned() {
            Some(TokenTree::Literal(literal)) => {
                input.advance();
                Ok(literal_term(literal, is_negative, input.tokens_since(start)))
            }
            Some(TokenTree::Group(_)) if has_postfix(input, 1) => {
                input.advance();
                Ok(TermKind::Rust(Rust::new(input.tokens_since(start), Role::Value)))
            }
            // What is cast may be any Rust expression, such as `(bits >> 3)`.
            Some(TokenTree::Group(group)) if has_cast(input, 1) => {
                input.advance();
                let in_rust = || TermKind::Rust(Rust::new(input.tokens_since(start), Role::Value));
                Ok(self.attempt(|parser| parser.group(&group)).unwrap_or_else(in_rust))
            }
            Some(TokenTree::Group(field)) if is_called_field(input) => {
                input.advance();
                let last = Ident::new("_", field.span());
                let function = Path { tokens: input.tokens_since(start), last, is_single: false };
                let list = input.eat_group(Delimiter::Parenthesis);
                let arguments = list.map(|list| self.terms(&mut Cursor::inside(&list), Parser::argument));
                Ok(TermKind::Call { function, arguments: arguments.unwrap_or_default() })
            }
            Some(TokenTree::Group(group)) => {
                input.advance();
                self.group(&group)
            }
            Some(TokenTree::Ident(word)) if word == "_" => {
                input.advance();
                Ok(TermKind::Wildcard)
            }
            Some(TokenTree::Ident(word)) if word == "true" || word == "false" => {
                input.advance();
                Ok(TermKind::Rust(Rust::new(input.tokens_since(start), Role::Literal)))
            }
            Some(TokenTree::Ident(word)) if name::is_among(&word, &KEYWORDS) => {
                let message = format!("`{word}` cannot start a term; put a Rust expression in braces");
                self.fail(word.span(), message)
            }
            Some(TokenTree::Ident(_)) => self.path_term(input),
            _ if input.has("::") || input.has("<") => self.path_term(input),
            _ if input.has("'") => self.fail(
                input.span(),
                "a quote does not make a symbol here; write `\"name\"`, or `sexp!(name)` in a `Sexp`",
            ),
            _ if input.has("..") => {
                self.fail(input.span(), "`..rest` can only end a list, as in `[first, ..rest]`")
            }
            _ => self.fail(input.span(), "expected a term"),
        }
    }

    pub(super) fn group(&mut self, group: &Group) -> Parsed<TermKind> {
        let mut inside = Cursor::inside(group);
        match group.delimiter() {
            Delimiter::Bracket => self.list(&mut inside),
            Delimiter::Brace => {
                Ok(TermKind::Rust(Rust::new(TokenTree::Group(group.clone()).into(), Role::Braced)))
            }
            Delimiter::Parenthesis | Delimiter::None => {
                let mut items = self.terms(&mut inside, Parser::item);
                let last = group.stream().into_iter().last();
                let has_comma = last.is_some_and(|token| token.to_string() == ",");
                Ok(match items.len() {
                    0 => TermKind::Rust(Rust::new(
                        TokenTree::Group(group.clone()).into(),
                        Role::Literal,
                    )),
                    1 if !has_comma => items.remove(0).kind,
                    _ => TermKind::Tuple(items),
                })
            }
        }
    }

    /// An argument of a call, which may also be a closure or a range.
    fn argument(&mut self, input: &mut Cursor) -> Parsed<Term> {
        if (input.peek_at(1).is_none() || input.has_at(1, ","))
            && let Some(fragment) = input.eat_group(Delimiter::None)
        {
            let inside = &mut Cursor::inside(&fragment);
            let argument = self.argument(inside)?;
            return self.end_of_item(inside).map(|()| argument);
        }
        let start = input.position;
        let kind = if input.eat_word("move").is_some() || input.has("|") {
            self.closure(input)?
        } else {
            let term = self.item(input)?;
            if !input.has("..") {
                return Ok(term);
            }
            input.skip_until(",");
            TermKind::Rust(Rust::new(input.tokens_since(start), Role::Verbatim))
        };
        Ok(self.term_at(input.extent_since(start), kind))
    }

    fn terms(
        &mut self,
        input: &mut Cursor,
        term: fn(&mut Parser, &mut Cursor) -> Parsed<Term>,
    ) -> Vec<Term> {
        let mut terms = Vec::new();
        self.separated(input, &mut |parser, input| {
            // A wrong term keeps its place, so that the others keep theirs.
            let index = terms.len();
            terms.push(parser.term_at(input.span().into(), TermKind::Error));
            let parsed = term(parser, input)?;
            parser.end_of_item(input)?;
            terms[index] = parsed;
            Ok(())
        });
        terms
    }

    fn list(&mut self, input: &mut Cursor) -> Parsed<TermKind> {
        let mut rest: Option<(Extent, Box<Term>)> = None;
        let mut items = Vec::new();
        let is_right = self.separated(input, &mut |parser, input| {
            if let Some((dots, _)) = rest.take() {
                input.skip_all();
                return parser.fail(dots, "`..` must come last in a list, as in `[first, ..rest]`; to join two lists, use `appendo`");
            }
            let Some(dots) = input.eat("..") else {
                items.push(parser.item(input)?);
                return match input.has("|") || input.has(".") {
                    true => parser.fail(input.span(), "write the rest of a list as `[head, ..tail]`"),
                    false => Ok(()),
                };
            };
            let tail = match input.is_empty() || input.has(",") {
                true => parser.term_at(dots, TermKind::Wildcard),
                false => parser.term(input)?,
            };
            rest = Some((Extent { last: tail.at.last, ..dots }, Box::new(tail)));
            Ok(())
        });
        Ok(if is_right {
            TermKind::List { items, rest: rest.map(|(_, tail)| tail) }
        } else {
            TermKind::Error
        })
    }

    pub(super) fn path(&mut self, input: &mut Cursor) -> Parsed<Path> {
        let start = input.position;
        let mut last = None;
        loop {
            if input.has("<") && (last.is_some() || input.position == start) {
                input.advance();
                input.tokens_until(&[">"]);
                input.advance();
            } else if let Some(segment) = input.eat_ident() {
                last = Some(segment);
            } else if input.position > start {
                return self.fail(input.span(), "expected a name");
            }
            if input.eat("::").is_none() {
                break;
            }
        }
        match last {
            Some(last) => Ok(Path {
                tokens: input.tokens_since(start),
                last,
                is_single: input.position == start + 1,
            }),
            None => self.fail(input.extent_since(start), "expected a term"),
        }
    }

    fn path_term(&mut self, input: &mut Cursor) -> Parsed<TermKind> {
        let start = input.position;
        let path = self.path(input)?;
        let is_constructor = name::is_capitalised(&path.last);
        if let Some(body) = macro_body(input) {
            return if path.last == "sexp" {
                self.note_macro(path);
                self.sexp(Cursor::inside(&body)).map(|term| term.kind)
            } else if super::forms::is_ours(&path.last, &body) {
                let name = path.last.clone();
                self.note_macro(path);
                Ok(self.form_as_term(&name, Cursor::inside(&body)))
            } else {
                Ok(TermKind::Rust(Rust::new(input.tokens_since(start), Role::Value)))
            };
        }
        // The arguments of `f(…).method()` are Rust's, and the caller keeps the whole as tokens.
        if input.group_at(0, Delimiter::Parenthesis).is_some() && has_postfix(input, 1) {
            input.advance();
            return Ok(TermKind::Rust(Rust::new(input.tokens_since(start), Role::Value)));
        }
        if let Some(group) = input.eat_group(Delimiter::Parenthesis) {
            let arguments = self.terms(&mut Cursor::inside(&group), Parser::argument);
            return Ok(match is_constructor {
                true => TermKind::Constructor { path, fields: Fields::Positional(arguments) },
                false => TermKind::Call { function: path, arguments },
            });
        }
        if is_constructor && let Some(group) = input.eat_group(Delimiter::Brace) {
            let fields = self.named_fields(&mut Cursor::inside(&group));
            return Ok(
                fields.map_or(TermKind::Error, |fields| TermKind::Constructor { path, fields })
            );
        }
        Ok(match path.is_single {
            true => TermKind::Name(path.last),
            false => TermKind::Rust(Rust::new(path.tokens, role_of_path(&path.last, false))),
        })
    }

    fn named_fields(&mut self, input: &mut Cursor) -> Option<Fields> {
        let mut fields = Vec::new();
        let mut rest = None;
        let is_right = self.separated(input, &mut |parser, input| {
            let start = input.position;
            if let Some(dots) = input.eat("..") {
                rest = Some(input.tokens_since(start));
                return match input.is_empty() {
                    true => Ok(()),
                    false => parser.fail(
                        dots,
                        "`..` must come last and stand alone; it leaves the other fields unknown",
                    ),
                };
            }
            let Some(field) = input.eat_ident().filter(|field| field != "_") else {
                return parser.fail(input.extent_since(start), "expected the name of a field");
            };
            let value = match input.eat(":") {
                Some(_) => parser.item(input)?,
                None => parser.term_at(field.span().into(), TermKind::Name(field.clone())),
            };
            fields.push((field, value));
            Ok(())
        });
        is_right.then_some(Fields::Named { fields, rest })
    }
}

/// How a path that names no logic variable is used.
pub fn role_of_path(last: &Ident, is_single: bool) -> Role {
    let text = name::text(last);
    // A lone `TABLE` may be large, unlike a variant.
    let may_be_variant = !is_single || text.len() == 1 || text.contains(char::is_lowercase);
    match text.as_str() {
        "None" => Role::Literal,
        _ if name::is_capitalised(last) && may_be_variant => Role::Constant,
        _ => Role::Value,
    }
}

/// After a macro's path: moves past `!(…)`, and returns the group.
pub(super) fn macro_body(input: &mut Cursor) -> Option<Group> {
    let Some(TokenTree::Group(body)) = input.peek_at(1).cloned().filter(|_| input.has("!")) else {
        return None;
    };
    input.position += 2;
    Some(body)
}

fn literal_term(literal: Literal, is_negative: bool, tokens: proc_macro2::TokenStream) -> TermKind {
    match Lit::new(literal) {
        Lit::Str(text) if !is_negative => return TermKind::Text(text.value()),
        Lit::Int(integer) if !integer.suffix().starts_with('f') => {
            if let Ok(value) = integer.base10_parse::<i64>()
                && value.unsigned_abs() < SMALL_INTEGERS
            {
                return TermKind::Integer(if is_negative { -value } else { value }, tokens);
            }
        }
        Lit::ByteStr(_) => return TermKind::Rust(Rust::new(tokens, Role::Value)),
        _ => {}
    }
    TermKind::Rust(Rust::new(tokens, Role::Literal))
}

/// Whether `(db.table)(…)` comes next.
fn is_called_field(input: &Cursor) -> bool {
    let has_dot = |field: &Group| field.stream().into_iter().any(|token| is_mark(&token, "."));
    input.group_at(1, Delimiter::Parenthesis).is_some()
        && input.group_at(0, Delimiter::Parenthesis).is_some_and(has_dot)
}

fn has_postfix(input: &Cursor, offset: usize) -> bool {
    input.has_at(offset, "?")
        || input.group_at(offset, Delimiter::Bracket).is_some()
        || (input.has_at(offset, ".")
            && matches!(
                input.peek_at(offset + 1),
                Some(TokenTree::Ident(_) | TokenTree::Literal(_))
            ))
}

fn has_cast(input: &Cursor, offset: usize) -> bool {
    matches!(input.peek_at(offset), Some(TokenTree::Ident(word)) if word == "as")
}

/// Moves past a field, a method call, an index or a `?`.
fn skip_postfix(input: &mut Cursor) -> bool {
    if !has_postfix(input, 0) {
        return false;
    }
    let is_member = input.eat(".").is_some();
    input.advance();
    if is_member && input.eat("::<").is_some() {
        input.tokens_until(&[">"]);
        input.advance();
    }
    if is_member {
        input.eat_group(Delimiter::Parenthesis);
    }
    true
}
