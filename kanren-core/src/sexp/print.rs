//! Writes a [`Sexp`] in Scheme's notation, so that the reader gives it back.

use super::Sexp;
use super::read::reads_as_symbol;
use crate::symbol::Symbol;
use std::fmt::{self, Write};

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The tails of the lists that are still open.
        let mut next = self;
        let mut tails = Vec::new();
        loop {
            match next {
                Sexp::Pair(pair) => {
                    f.write_char('(')?;
                    tails.push(pair.tail());
                    next = pair.head();
                    continue;
                }
                Sexp::Nil => f.write_str("()")?,
                Sexp::Symbol(symbol) => write_symbol(f, *symbol)?,
                Sexp::Integer(value) => write!(f, "{value}")?,
                Sexp::Float(value) => write_float(f, *value)?,
                Sexp::String(text) => write_string(f, text)?,
                Sexp::Boolean(value) => f.write_str(if *value { "#t" } else { "#f" })?,
            }
            next = loop {
                match tails.pop() {
                    None => return Ok(()),
                    Some(Sexp::Nil) => f.write_char(')')?,
                    Some(Sexp::Pair(pair)) => {
                        f.write_char(' ')?;
                        tails.push(pair.tail());
                        break pair.head();
                    }
                    Some(dotted) => {
                        f.write_str(" . ")?;
                        tails.push(&Sexp::Nil);
                        break dotted;
                    }
                }
            };
        }
    }
}

impl fmt::Debug for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn write_symbol(f: &mut dyn Write, symbol: Symbol) -> fmt::Result {
    let name = symbol.as_str();
    if reads_as_symbol(name) { f.write_str(name) } else { write_quoted(f, name, '|') }
}

fn write_string(f: &mut dyn Write, text: &str) -> fmt::Result {
    write_quoted(f, text, '"')
}

fn write_float(f: &mut dyn Write, value: f64) -> fmt::Result {
    match value {
        f64::INFINITY => f.write_str("+inf.0"),
        f64::NEG_INFINITY => f.write_str("-inf.0"),
        _ if value.is_nan() => f.write_str("+nan.0"),
        _ => write!(f, "{value:?}"),
    }
}

fn write_quoted(f: &mut dyn Write, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for character in text.chars() {
        match character {
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            _ if character == quote || character == '\\' => write!(f, "\\{character}")?,
            _ if character.is_control() => write!(f, "\\x{:x};", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char(quote)
}
