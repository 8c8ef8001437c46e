//! `symbolo`, `numbero` and `stringo`.

use super::Store;
use crate::word::{Attributes, Sort, Word};

/// A kind of `Sexp` that a variable can be held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A symbol.
    Symbol = 1,
    /// An integer or a float.
    Number = 2,
    /// A string.
    String = 3,
}

impl Kind {
    #[inline]
    pub(super) fn from_bits(bits: u8) -> Option<Kind> {
        [None, Some(Kind::Symbol), Some(Kind::Number), Some(Kind::String)]
            [usize::from(bits & Attributes::KIND)]
    }

    /// A clause guard: whether a walked word is of this kind, or is a variable.
    #[inline]
    pub fn admits(self, word: Word) -> bool {
        word.is_variable()
            | match self {
                Kind::Symbol => word.payload(Sort::Symbol).is_some(),
                Kind::Number => word.is_number(),
                Kind::String => word.is_text(),
            }
    }
}

impl Store {
    #[inline]
    pub fn require(&mut self, term: Word, kind: Kind) -> bool {
        let term = self.heap.walk(term);
        if !term.is_variable() {
            return kind.admits(term);
        }
        let attributes = self.heap.attributes(term);
        let known = Kind::from_bits(attributes.flags);
        if known.is_none() {
            self.constrain(term, Attributes { flags: attributes.flags | kind as u8, ..attributes });
        }
        known.is_none_or(|known| known == kind)
    }

    /// The kind that an unbound variable is held to.
    #[inline]
    pub(super) fn kind_of(&self, variable: Word) -> Option<Kind> {
        Kind::from_bits(self.heap.attributes(variable).flags)
    }
}
