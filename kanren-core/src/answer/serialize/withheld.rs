//! Decides what must not be written of an answer, because serde would skip it in a Rust value.

use super::MAX_DEPTH;
use crate::answer::{Answer, Constraint, Part, View};
use crate::logic::{Field, Form};
use rustc_hash::FxHashSet;

/// What becomes of a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    Written,
    LeftOut,
    /// A marker stands in its place, since serde might skip it or a part of it.
    Withheld,
    /// It nests too deeply to be tested, or to be written.
    TooDeep,
}

pub fn treatment(field: &Field, part: Part<'_>) -> Treatment {
    // A test takes a Rust value, and dropping a deep one would overflow the stack.
    if field.has_skip_test() && is_too_deep(part) {
        return Treatment::TooDeep;
    }
    match field.is_skipped(part.reader, part.typed.word) {
        Some(true) => Treatment::LeftOut,
        Some(false) if !field.hides_skips() => Treatment::Written,
        _ => Treatment::Withheld,
    }
}

/// Whether `part` is an atom whose `Debug` text may show what serde skips.
pub fn is_withheld_atom(part: Part<'_>) -> bool {
    let shape = part.typed.shape;
    matches!(shape.form, Form::Atom) && part.unknown().is_none() && shape.has_skips()
}

fn is_too_deep(part: Part<'_>) -> bool {
    let mut pending = vec![(part, 0)];
    while let Some((part, depth)) = pending.pop() {
        match part.as_pair() {
            _ if depth > MAX_DEPTH => return true,
            Some([head, tail]) => pending.extend([(tail, depth), (head, depth + 1)]),
            None => match entries(part) {
                Some(parts) => pending.extend(parts.into_iter().map(|part| (part, depth + 1))),
                None => pending.extend(part.fields().map(|field| (field, depth + 1))),
            },
        }
    }
    false
}

/// The keys and values of a map, or the items of a set.
fn entries(part: Part<'_>) -> Option<Vec<Part<'_>>> {
    match part.as_collection()? {
        View::Map(entries) => Some(entries.into_iter().flat_map(<[_; 2]>::from).collect()),
        View::Set(items) => Some(items),
        _ => None,
    }
}

/// The text of each constraint, or a marker if that could tell of something that is not written.
pub fn constraints<T>(answer: &Answer<T>) -> Vec<String> {
    if answer.constraints().next().is_none() {
        return Vec::new();
    }
    let term = Written::of(vec![answer.term()]);
    let text = |constraint: Constraint<'_>| {
        let own = Written::of_constraint(&constraint);
        // An unknown from outside the term may be linked to one that is left out.
        match own.is_whole && (term.is_whole || own.unknowns.is_subset(&term.unknowns)) {
            true => constraint.to_string(),
            false => "$withheld".to_owned(),
        }
    };
    answer.constraints().map(text).collect()
}

/// What would be written of some terms.
struct Written {
    is_whole: bool,
    unknowns: FxHashSet<usize>,
}

impl Written {
    fn of(mut pending: Vec<Part<'_>>) -> Written {
        let mut written = Written { is_whole: true, unknowns: FxHashSet::default() };
        while let Some(part) = pending.pop() {
            if let Some(variant) = part.variant() {
                written.is_whole &= !variant.is_skipped;
                for (field, value) in variant.fields.iter().zip(part.fields()) {
                    match treatment(field, value) {
                        Treatment::Written => pending.push(value),
                        _ => written.is_whole = false,
                    }
                }
            } else if let Some(halves) = part.as_pair() {
                pending.extend(halves);
            } else if let Some(parts) = entries(part) {
                pending.extend(parts);
            } else if let View::Unknown(number) = part.view() {
                written.unknowns.insert(number);
            } else {
                written.is_whole &= !is_withheld_atom(part);
            }
        }
        written
    }

    fn of_constraint(constraint: &Constraint<'_>) -> Written {
        Written::of(match *constraint {
            Constraint::Symbol(part) | Constraint::Number(part) | Constraint::String(part) => {
                vec![part]
            }
            Constraint::Disequality(ref bindings) => {
                bindings.iter().flat_map(|&(unknown, value)| [unknown, value]).collect()
            }
            Constraint::Absence { part, whole } => vec![part, whole],
            Constraint::Arithmetic(text) => return Written::of_arithmetic(text),
        })
    }

    /// It is kept as text, and its terms are scalars.
    fn of_arithmetic(text: &str) -> Written {
        let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        Written { is_whole: true, unknowns: text.split('_').skip(1).filter_map(number).collect() }
    }
}
