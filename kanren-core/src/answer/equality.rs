//! Compares and hashes answers by their values, however they share their parts.

use super::{Reified, Remaining, Typed};
use crate::word::Word;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;

impl Remaining {
    pub(super) fn terms(&self) -> &[Typed] {
        match self {
            Remaining::Kind(unknown, _) => std::slice::from_ref(unknown),
            Remaining::Disequality(bindings) => bindings.as_flattened(),
            Remaining::Absence(terms) => terms,
            Remaining::Arithmetic(_) => &[],
        }
    }

    /// Whether two are the same but for their terms.
    fn is_like(&self, other: &Remaining) -> bool {
        match (self, other) {
            (Remaining::Kind(_, own), Remaining::Kind(_, other)) => own == other,
            (Remaining::Arithmetic(own), Remaining::Arithmetic(other)) => own == other,
            _ => {
                discriminant(self) == discriminant(other)
                    && self.terms().len() == other.terms().len()
            }
        }
    }
}

impl Reified {
    /// Its term, and then those of its constraints.
    pub(super) fn terms(&self) -> impl Iterator<Item = Typed> {
        std::iter::once(self.root)
            .chain(self.remaining().iter().flat_map(Remaining::terms).copied())
    }

    /// Whether `term` is `other_term` of `other`. Unknowns and atoms are numbered as they first occur.
    fn has_same(&self, term: Word, other: &Reified, other_term: Word) -> bool {
        let readers = (self.reader(), other.reader());
        let mut revisits = readers.0.revisits();
        let mut pending = vec![(term, other_term)];
        while let Some((left, right)) = pending.pop() {
            if !left.is_compound() || left.functor() != right.functor() {
                if left != right {
                    return false;
                }
            } else if revisits.is_new((left, right)) {
                for index in (0..left.functor().arity()).rev() {
                    pending.push((readers.0.field(left, index), readers.1.field(right, index)));
                }
            }
        }
        true
    }
}

impl PartialEq for Reified {
    fn eq(&self, other: &Reified) -> bool {
        let has_same_cells = self.cells == other.cells;
        let is_same = |(left, right): (Typed, Typed)| {
            left.shape.is(right.shape)
                && ((has_same_cells && left.word == right.word)
                    || self.has_same(left.word, other, right.word))
        };
        // Answers that print alike are equal, wherever their queries are.
        self.doubt().is_some() == other.doubt().is_some()
            && self.remaining().len() == other.remaining().len()
            && self.remaining().iter().zip(other.remaining()).all(|(own, it)| own.is_like(it))
            && self.atoms() == other.atoms()
            && self.terms().zip(other.terms()).all(is_same)
    }
}

impl Hash for Reified {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for term in self.terms() {
            // A packed cell stands for four.
            hasher.write_u64(self.reader().measure(term.word, 4 * self.cells.len(), digest));
        }
        for remaining in self.remaining() {
            if let Remaining::Arithmetic(text) = remaining {
                text.hash(hasher);
            }
        }
        self.atoms().hash(hasher);
    }
}

/// The hash of a leaf, or of a compound with the hashes of its fields.
fn digest(word: Word, fields: &[Word]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_u64(if word.is_compound() {
        word.functor().variant() as u64
    } else {
        word.bits()
    });
    for field in fields {
        hasher.write_u64(field.bits() ^ field.bits() >> 29);
    }
    hasher.finish()
}
