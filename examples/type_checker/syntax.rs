//! Reads a program.

use super::rules::{Expr, Form};
use kanren::prelude::*;
use kanren::{grammar, text::parseo};
use std::ops::Range;

const KEYWORDS: [&str; 9] = ["let", "rec", "in", "fun", "if", "then", "else", "true", "false"];

grammar! {
    type Token = String;

    fn expr() -> Expr { start: @ form: binding() end: @ => Expr { span: (start, end), form } | call() }

    fn binding() -> Form {
        | "fun" x: name() "->" body: expr() => Form::Function(x, body)
        | "if" test: expr() "then" yes: expr() "else" no: expr() => Form::If(test, yes, no)
        | "let" is_recursive: ("rec" => true | () => false) x: name() "=" value: expr() "in" body: expr()
            => Form::Let { is_recursive, name: x, value, body }
    }

    fn call() -> Expr {
        start: @ f: call() x: atom() end: @ => Expr { span: (start, end), form: Form::Call(f, x) } | atom()
    }

    fn atom() -> Expr { start: @ form: simple() end: @ => Expr { span: (start, end), form } | "(" e: expr() ")" => e }

    fn simple() -> Form {
        | record: atom() "." label: name() => Form::Select(record, label)
        | "{" first: field() rest: ("," next: field() => next)* "}" => Form::Record([first, ..rest])
        | x: name() => Form::Name(x)
        | "true" => Form::Truth(true)
        | "false" => Form::Truth(false)
        | [digits] => Form::Number(parseo(digits))
    }

    fn field() -> (String, Expr) { label: name() "=" value: expr() => (label, value) }

    #[expected = "a name"]
    fn name() -> String {
        [word] { predicate!(|word| word.starts_with(char::is_alphabetic) && !KEYWORDS.contains(&&*word)) } => word
    }
}

/// The program, whose spans count tokens, and where each token is.
pub fn parse(text: &str) -> Result<(Expr, Vec<Range<usize>>), kanren::Error> {
    let mut places: Vec<Range<usize>> = Vec::new();
    for (at, next) in text.char_indices().filter(|(_, next)| !next.is_whitespace()) {
        let goes_on = |so_far: &str| {
            (so_far, next) == ("-", '>')
                || (next.is_alphanumeric() && so_far.ends_with(char::is_alphanumeric))
        };
        match places.last_mut() {
            Some(last) if last.end == at && goes_on(&text[last.clone()]) => {
                last.end += next.len_utf8()
            }
            _ => places.push(at..at + next.len_utf8()),
        }
    }
    let tokens: Vec<&str> = places.iter().map(|place| &text[place.clone()]).collect();
    Ok((grammar::parse(expr, &tokens)?, places))
}
