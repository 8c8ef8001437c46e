//! Reads a Rust value from a term.

use super::encode::MAX_DEPTH;
use super::{Form, LogicField, Shape};
use crate::heap::Reader;
use crate::word::{Sort, Word};
use std::any::Any;

/// The context of one conversion.
pub struct Decoder<'a> {
    pub(super) reader: Reader<'a>,
    depth: u32,
    /// How many more compounds may be read. Terms that share parts can unfold without bound.
    allowance: usize,
    /// Values built ahead for the places that lie too deep, the next one last.
    prepared: Vec<Box<dyn Any>>,
    went_too_deep: bool,
}

/// The least that a compound takes as a Rust value.
const COMPOUND_BYTES: usize = 16;

/// The value of `term`, unless it holds an unknown, breaks a rule or unfolds past `max_bytes`.
#[inline]
pub(crate) fn decode<T: LogicField>(reader: Reader<'_>, term: Word, max_bytes: usize) -> Option<T> {
    // To read more than this, a term must share its parts, and is measured before any more is built.
    let allowance = (max_bytes / COMPOUND_BYTES).min(4 * reader.cells.len() + 2);
    let mut decoder =
        Decoder { reader, depth: 0, allowance, prepared: Vec::new(), went_too_deep: false };
    let term = reader.walk(term);
    let value = T::decode(&mut decoder, term);
    if !decoder.went_too_deep && (value.is_some() || decoder.allowance > 0) {
        return value;
    }
    drop(value);
    decoder.start_again(term, T::shape(), allowance, max_bytes)?;
    T::decode(&mut decoder, term)
}

impl Decoder<'_> {
    /// Decodes a value of a derived type, which may be recursive.
    #[inline]
    pub fn nested<T: 'static>(&mut self, decode: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            self.went_too_deep = true;
            return self.prepared.pop()?.downcast().ok().map(|value| *value);
        }
        self.spend()?;
        self.depth += 1;
        let value = decode(self);
        self.depth -= 1;
        value
    }

    /// A field of `compound`, walked.
    #[inline(always)]
    pub fn field(&self, compound: Word, index: usize) -> Word {
        self.reader.field(compound, index)
    }

    /// An opaque value.
    pub fn atom<T: Clone + 'static>(&self, word: Word) -> Option<T> {
        (&**self.reader.atom(word)? as &dyn Any).downcast_ref().cloned()
    }

    #[inline(always)]
    pub(super) fn spend(&mut self) -> Option<()> {
        self.allowance = self.allowance.checked_sub(1)?;
        Some(())
    }

    /// The text of a walked word. A long one counts, since many places may share it.
    pub(super) fn text(&mut self, word: Word) -> Option<String> {
        let text = self.reader.text(word)?;
        self.allowance = self.allowance.saturating_sub(text.len() / COMPOUND_BYTES);
        Some(text)
    }

    /// Gets ready to read a term that has turned out to be deep or large.
    #[cold]
    fn start_again(
        &mut self,
        term: Word,
        shape: &'static Shape,
        allowance: usize,
        max_bytes: usize,
    ) -> Option<()> {
        self.allowance = allowance;
        if self.prepare(term, shape).is_some() {
            return Some(());
        }
        if self.allowance > 0 || self.reader.unfolds_past(term, max_bytes) {
            return None;
        }
        self.allowance = usize::MAX;
        self.prepare(term, shape)
    }

    /// Builds the values at every multiple of [`MAX_DEPTH`], deepest first. It checks the whole
    /// term beforehand, since dropping half of a deep value would itself recurse.
    #[cold]
    fn prepare(&mut self, term: Word, shape: &'static Shape) -> Option<()> {
        let mut pending = vec![(term, shape, 0)];
        let mut too_deep = Vec::new();
        while let Some((word, shape, mut depth)) = pending.pop() {
            if word.is_variable()
                || word.payload(Sort::Unknown).or(word.payload(Sort::Eigen)).is_some()
                || shape.rule.is_some_and(|rule| rule.breach(self.reader, word).is_some())
            {
                return None;
            }
            if word.is_compound() {
                self.spend()?;
            }
            if word.is_compound() && word.is_text() {
                self.text(word)?;
            }
            if let Form::Derived(_) = shape.form {
                if depth == MAX_DEPTH {
                    too_deep.push((word, shape));
                    depth = 0;
                }
                depth += 1;
            }
            for (field, shape) in shape.fields(self.reader, word).rev() {
                pending.push((field, shape, depth));
            }
        }
        self.allowance = usize::MAX;
        while let Some((word, shape)) = too_deep.pop() {
            let value = (shape.decode_boxed)(self, word)?;
            self.prepared.push(value);
        }
        Some(())
    }
}
