//! Brings copied terms back into the heap.

use super::{Heap, Reader};
use crate::word::{Sort, Word};
use std::sync::Arc;

impl Heap {
    /// Brings a copied term back. `unknowns` gives the terms for its first unknowns, and is
    /// extended with a new variable for each of the others.
    #[inline(always)]
    pub fn paste(&mut self, source: Reader<'_>, term: Word, unknowns: &mut Vec<Word>) -> Word {
        if term.is_compound() {
            self.paste_compound(source, term, unknowns)
        } else if term.payload(Sort::Unknown).or(term.payload(Sort::Atom)).is_some() {
            self.paste_leaf(source, term, unknowns)
        } else {
            term
        }
    }

    fn paste_compound(&mut self, source: Reader<'_>, term: Word, unknowns: &mut Vec<Word>) -> Word {
        // Only a copy that shares its parts has more to read than it has cells.
        let pasted = source.fold(term, source.cells.len(), usize::MAX, |word, fields| {
            match word.is_compound() {
                true => self.compound(word.functor(), fields),
                false => self.paste_leaf(source, word, unknowns),
            }
        });
        pasted.expect("nothing limits the reading")
    }

    #[inline]
    fn paste_leaf(&mut self, source: Reader<'_>, leaf: Word, unknowns: &mut Vec<Word>) -> Word {
        if let Some(number) = leaf.payload(Sort::Unknown) {
            while unknowns.len() <= number as usize {
                unknowns.push(self.fresh());
            }
            return unknowns[number as usize];
        }
        source.atom(leaf).map_or(leaf, |atom| self.intern(&**atom, || Arc::clone(atom)))
    }
}
