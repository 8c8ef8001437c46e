//! Prints typed terms as they are written in Rust, and a `Sexp` as Scheme does.

use super::{Constraint, Part, View};
use crate::collecting::CollectVec;
use crate::logic::{Form, LogicField, Name, Style, Variant};
use crate::symbol::Symbol;
use crate::word::Sort;
use std::fmt::{self, Display, Formatter};

/// How much is printed of a term that would pass the memory limit as a tree.
const PIECES_OF_HUGE_TERM: u64 = 1000;

/// What is left to print, in place of recursion.
enum Pending<'a> {
    Text(&'static str),
    Term(Part<'a>),
    /// The rest of a list whose first item has been printed.
    Tail(Part<'a>),
}

impl Display for Part<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Pending::Term(*self)];
        let mut pieces_left = self.passed_limit().map_or(u64::MAX, |_| PIECES_OF_HUGE_TERM);
        while let Some(next) = pending.pop() {
            if pieces_left == 0 {
                return f.write_str("…");
            }
            pieces_left -= 1;
            match next {
                Pending::Text(text) => f.write_str(text)?,
                Pending::Term(term) => start_term(f, term, &mut pending)?,
                Pending::Tail(tail) => {
                    let notation = ListNotation::of(tail);
                    if let Some([head, rest]) = tail.as_pair() {
                        f.write_str(notation.between)?;
                        pending.push(Pending::Tail(rest));
                        pending.push(Pending::Term(head));
                    } else if tail.is_nil() {
                        f.write_str(notation.close)?;
                    } else {
                        f.write_str(notation.before_tail)?;
                        pending.push(Pending::Text(notation.close));
                        pending.push(Pending::Term(tail));
                    }
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

struct ListNotation {
    open: &'static str,
    between: &'static str,
    before_tail: &'static str,
    close: &'static str,
}

impl ListNotation {
    fn of(list: Part<'_>) -> ListNotation {
        match list.typed.shape.form {
            Form::Sexp => ListNotation { open: "(", between: " ", before_tail: " . ", close: ")" },
            _ => ListNotation { open: "[", between: ", ", before_tail: ", ..", close: "]" },
        }
    }
}

fn start_term<'a>(
    f: &mut Formatter<'_>,
    term: Part<'a>,
    pending: &mut Vec<Pending<'a>>,
) -> fmt::Result {
    let notation = ListNotation::of(term);
    if let Some(number) = term.unknown() {
        write!(f, "_{number}")
    } else if let Some(number) = term.typed.word.payload(Sort::Eigen) {
        write!(f, "eigen{number}")
    } else if let Some(variant) = term.variant() {
        push_fields(term, variant, pending);
        f.write_str(variant.name)
    } else if let Some([head, rest]) = term.as_pair() {
        pending.push(Pending::Tail(rest));
        pending.push(Pending::Term(head));
        f.write_str(notation.open)
    } else if let Some(collection) = term.as_collection() {
        push_entries(collection, pending);
        f.write_str("{")
    } else if term.is_nil() {
        write!(f, "{}{}", notation.open, notation.close)
    } else {
        write_scalar(f, term).unwrap_or(Err(fmt::Error))
    }
}

fn push_entries<'a>(collection: View<'a>, pending: &mut Vec<Pending<'a>>) {
    let entries: Vec<_> = match collection {
        View::Map(entries) => {
            entries.into_iter().map(|(key, value)| (key, Some(value))).collect_vec()
        }
        View::Set(items) => items.into_iter().map(|item| (item, None)).collect_vec(),
        _ => Vec::new(),
    };
    pending.push(Pending::Text("}"));
    for (index, (key, value)) in entries.into_iter().enumerate().rev() {
        if let Some(value) = value {
            pending.extend([Pending::Term(value), Pending::Text(": ")]);
        }
        pending.push(Pending::Term(key));
        if index > 0 {
            pending.push(Pending::Text(", "));
        }
    }
}

fn push_fields<'a>(term: Part<'a>, variant: &Variant, pending: &mut Vec<Pending<'a>>) {
    let (open, close) = match (variant.style, variant.fields.len()) {
        (Style::Unit, _) => return,
        (Style::Named, 0) => return pending.push(Pending::Text(" {}")),
        (Style::Named, _) => (" { ", " }"),
        (Style::Tuple, 1) if variant.name.is_empty() => ("(", ",)"),
        (Style::Tuple, _) => ("(", ")"),
    };
    pending.push(Pending::Text(close));
    let mut index = variant.fields.len();
    for value in term.fields().rev() {
        index -= 1;
        pending.push(Pending::Term(value));
        if variant.style == Style::Named {
            pending.push(Pending::Text(": "));
            pending.push(Pending::Text(variant.fields[index].name));
        }
        if index > 0 {
            pending.push(Pending::Text(", "));
        }
    }
    pending.push(Pending::Text(open));
}

/// `None` only for a word from another query, which need not be of its type.
fn write_scalar(f: &mut Formatter<'_>, term: Part<'_>) -> Option<fmt::Result> {
    let reader = term.reader;
    let word = term.typed.word;
    Some(match term.typed.shape.form {
        Form::Integer { .. } => {
            let value = reader.integer(word)?;
            write!(f, "{}{}", if value.negative { "-" } else { "" }, value.magnitude)
        }
        Form::Single => write!(f, "{:?}", reader.float(word)? as f32),
        Form::Double => write!(f, "{:?}", reader.float(word)?),
        Form::Char => write!(f, "{:?}", term.value::<char>()?),
        Form::String => write!(f, "{:?}", reader.text(word)?),
        Form::Symbol => write!(f, "{:?}", Symbol::from_word(word)?),
        Form::Sexp => write!(f, "{}", reader.sexp_leaf(word)?),
        _ if term.typed.shape.is(Name::shape()) => write!(f, "{:?}", term.value::<Name>()?),
        _ => write!(f, "{:?}", reader.atom(word)?),
    })
}

impl Display for Constraint<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constraint::Symbol(unknown) => write!(f, "symbolo({unknown})"),
            Constraint::Number(unknown) => write!(f, "numbero({unknown})"),
            Constraint::String(unknown) => write!(f, "stringo({unknown})"),
            Constraint::Arithmetic(text) => f.write_str(text),
            Constraint::Absence { part, whole } => write!(f, "absento({part}, {whole})"),
            Constraint::Disequality(bindings) => {
                if let [(left, right)] = bindings[..] {
                    return write!(f, "{left} != {right}");
                }
                let mut lefts = String::new();
                let mut rights = String::new();
                let mut comma = "";
                for (left, right) in bindings {
                    lefts += &format!("{comma}{left}");
                    rights += &format!("{comma}{right}");
                    comma = ", ";
                }
                write!(f, "({lefts}) != ({rights})")
            }
        }
    }
}
