//! What a Rust type asks of a value beyond its type in a term, as an array does of a list.

use super::Shape;
use crate::heap::Reader;
use crate::word::Word;
use rustc_hash::FxHashSet;

/// A condition on the terms that are values of a type.
#[derive(Clone, Copy)]
pub enum Rule {
    /// The list has this many items.
    Length(usize),
    /// The integer is not 0.
    NonZero,
    /// The term is the one value of [`Skipped`](super::Skipped).
    Skipped,
    /// The number is one that `serde_json` can hold.
    #[cfg(feature = "json")]
    JsonNumber,
}

impl Rule {
    /// What is wrong with a walked word, whatever its unknowns become. It follows the term's text.
    pub(crate) fn breach(self, reader: Reader<'_>, mut word: Word) -> Option<String> {
        match self {
            Rule::Length(length) => {
                let mut items = 0;
                while word.is_compound() {
                    items += 1;
                    word = reader.field(word, 1);
                }
                let is_closed = word == Word::NIL;
                let bound = if is_closed { "" } else { " or more" };
                (items > length || (is_closed && items < length)).then(|| {
                    format!("has length {items}{bound}, but stands for an array of length {length}")
                })
            }
            Rule::NonZero => (word.as_small_integer() == Some(0))
                .then(|| "stands for a `NonZero` integer".to_owned()),
            Rule::Skipped => None,
            #[cfg(feature = "json")]
            Rule::JsonNumber => super::json::is_out_of_range(reader, word).then(|| {
                "is no JSON number, which is a finite float or an integer of 64 bits".to_owned()
            }),
        }
    }
}

/// A part of a term that breaks the rule of its type.
pub(crate) struct Breach {
    pub word: Word,
    pub shape: &'static Shape,
    pub reason: String,
}

impl Shape {
    /// The first part of a term of this type that no Rust value could have.
    #[cold]
    pub(crate) fn breach(&'static self, reader: Reader<'_>, term: Word) -> Option<Breach> {
        // A shared part may stand under several rules.
        let mut seen = FxHashSet::default();
        let mut pending = vec![(reader.walk(term), self)];
        while let Some((word, shape)) = pending.pop() {
            if let Some(reason) = shape.rule.and_then(|rule| rule.breach(reader, word)) {
                return Some(Breach { word, shape, reason });
            }
            if word.is_compound() && seen.insert((word, std::ptr::from_ref(shape))) {
                shape.push_fields(reader, word, &mut pending);
            }
        }
        None
    }
}
