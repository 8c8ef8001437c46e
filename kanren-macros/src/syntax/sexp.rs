//! Parses the inside of `sexp!`.

use super::{Cursor, Parsed, Parser};
use crate::extent::{Extent, position};
use crate::name;
use crate::term::{Datum, Role, Rust, Term, TermKind};
use proc_macro2::{Delimiter, TokenTree};
use syn::Lit;

impl Parser {
    pub(super) fn sexp(&mut self, mut input: Cursor) -> Parsed<Term> {
        let mut term = self.datum(&mut input)?;
        if !input.is_empty() {
            return self.fail(input.span(), "`sexp!` takes one s-expression; a list needs its own parentheses, as in `sexp!((a b))`");
        }
        if !matches!(term.kind, TermKind::Sexp(_)) {
            term = self.term_at(term.at, TermKind::Sexp(Datum::Inserted(Box::new(term))));
        }
        Ok(term)
    }

    fn datum(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        let kind = if input.has(",") && input.has_at(1, "@") {
            return self.fail(
                input.span(),
                "`,@` is not supported; end a list with `. ,rest`, or join lists with a relation",
            );
        } else if input.eat(",").is_some() {
            let inserted = self.inserted(input)?;
            return Ok(self.term_at(input.extent_since(start + 1), inserted));
        } else if let Some(quote) = input.eat("'") {
            let quote = self.term_at(quote, TermKind::Sexp(Datum::Symbol("quote".to_owned())));
            Datum::List { items: vec![quote, self.datum(input)?], tail: None }
        } else if let Some(TokenTree::Group(group)) = input.peek().cloned() {
            input.advance();
            match group.delimiter() {
                Delimiter::Brace => {
                    return self.fail(group.span(), "write `,{ … }` to insert a Rust value");
                }
                Delimiter::None => return self.sexp(Cursor::inside(&group)),
                _ => self.datum_list(&mut Cursor::inside(&group))?,
            }
        } else {
            self.atom(input)?
        };
        Ok(self.term_at(input.extent_since(start), TermKind::Sexp(kind)))
    }

    /// What follows a comma is one token or fragment, since `,f (x)` is two items and not a call.
    fn inserted(&mut self, input: &mut Cursor) -> Parsed<TermKind> {
        if let Some(fragment) = input.eat_fragment() {
            let mut inside = Cursor::inside(&fragment);
            let is_block = inside.eat_group(Delimiter::Brace).is_some() && inside.is_empty();
            return match self.is_plain_value && !is_block {
                true => Ok(TermKind::Rust(Rust::new(fragment.stream(), Role::Value))),
                false => self.group(&fragment),
            };
        }
        match input.peek().cloned() {
            Some(token @ (TokenTree::Ident(_) | TokenTree::Group(_))) => {
                input.advance();
                self.primary(&mut Cursor::new(token.clone().into(), token.span()))
            }
            _ => self.fail(input.span(), "expected a variable, `_` or `{ … }` after `,`; items are separated by spaces alone"),
        }
    }

    fn datum_list(&mut self, input: &mut Cursor) -> Parsed<Datum> {
        let mut items = Vec::new();
        while !input.is_empty() {
            if input.has(".") && !input.has("..") {
                let dot = input.span();
                input.advance();
                let tail = if items.is_empty() || input.is_empty() {
                    None
                } else {
                    Some(self.datum(input)?)
                };
                return match tail.filter(|_| input.is_empty()) {
                    Some(tail) => Ok(Datum::List { items, tail: Some(Box::new(tail)) }),
                    None => self.fail(
                        dot,
                        "a `.` belongs before the last item of a list, as in `(a b . ,rest)`",
                    ),
                };
            }
            items.push(self.datum(input)?);
        }
        Ok(Datum::List { items, tail: None })
    }

    /// Rust splits `set-car!` and `-1` into tokens, so those that touch are joined again.
    fn atom(&mut self, input: &mut Cursor) -> Parsed<Datum> {
        let start = input.position;
        let mut text = String::new();
        if let Some(text) = input.eat_string() {
            return Ok(Datum::String(text));
        }
        if input.eat("|").is_some()
            && let Some(name) = input.eat_string()
            && input.eat("|").is_some()
        {
            return Ok(Datum::Symbol(name));
        }
        input.position = start;
        while let Some(piece) = atom_piece(input)
            && (text.is_empty() || continues(input, &text))
        {
            text += &piece;
            input.advance();
        }
        let at = input.extent_since(start);
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
        let is_number = unsigned.as_bytes().first().is_some_and(u8::is_ascii_digit);
        let number = if is_number { unsigned.parse().ok().map(Lit::new) } else { None };
        match (text.as_str(), number) {
            ("", _) => {
                self.fail(input.span(), "expected a symbol, a number, a string, a list or `,term`")
            }
            ("#t" | "#true", _) => Ok(Datum::Boolean(true)),
            ("#f" | "#false", _) => Ok(Datum::Boolean(false)),
            (_, Some(Lit::Int(integer))) if integer.suffix().is_empty() => {
                match format!("{}{}", &text[..text.len() - unsigned.len()], integer.base10_digits())
                    .parse()
                {
                    Ok(value) => Ok(Datum::Integer(value)),
                    Err(_) => self.fail(at, "an integer in a `Sexp` must fit in an `i64`"),
                }
            }
            (_, Some(Lit::Float(float))) if float.suffix().is_empty() => {
                match float.base10_parse::<f64>().ok().filter(|value| value.is_finite()) {
                    Some(value) => {
                        Ok(Datum::Float(if text.starts_with('-') { -value } else { value }))
                    }
                    None => self.fail(at, "this number is too large for an `f64`"),
                }
            }
            _ => Ok(Datum::Symbol(text)),
        }
    }
}

fn atom_piece(input: &Cursor) -> Option<String> {
    match input.peek()? {
        TokenTree::Ident(ident) => Some(name::text(ident)),
        TokenTree::Punct(punct) if !matches!(punct.as_char(), ',' | '\'' | ';') => {
            Some(punct.to_string())
        }
        TokenTree::Literal(literal) => {
            Some(literal.to_string()).filter(|text| !text.contains(['"', '\'']))
        }
        _ => None,
    }
}

fn continues(input: &Cursor, so_far: &str) -> bool {
    let is_number = matches!(input.peek(), Some(TokenTree::Literal(_)));
    let previous = Extent::from(input.previous_span());
    let next = Extent::from(input.span());
    let previous_start = position(previous.start());
    let next_start = position(next.start());
    // rustfmt closes up `(a . b)`, so a dot joins only other dots.
    if input.has(".") != so_far.starts_with('.') {
        return false;
    }
    // Tools that give every token one empty span join nothing.
    let touches = position(previous.end()) == next_start && previous_start != next_start;
    // A negative literal from a macro is two tokens with one span.
    touches || (so_far == "-" && is_number && previous_start == next_start)
}
