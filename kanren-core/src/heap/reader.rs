//! Read access to terms, in the heap or copied out of it.

use super::{AnyAtom, Heap, Revisits, packing};
use crate::word::{Sort, Word};
use std::hash::Hash;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    /// Those of an answer may be packed, and must be read with [`Self::field`].
    pub cells: &'a [Word],
    atoms: &'a [Arc<dyn AnyAtom>],
    /// Absent for a copy, which has no variables to walk.
    heap: Option<&'a Heap>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn of_heap(heap: &'a Heap) -> Self {
        Reader { cells: &heap.arena.cells, atoms: &heap.atoms.values, heap: Some(heap) }
    }

    pub fn of_copy(cells: &'a [Word], atoms: &'a [Arc<dyn AnyAtom>]) -> Self {
        Reader { cells, atoms, heap: None }
    }

    #[inline(always)]
    pub fn walk(&self, word: Word) -> Word {
        match self.heap {
            Some(heap) if word.is_variable() => heap.walk(word),
            _ => word,
        }
    }

    /// A field of `compound`, walked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field(&self, compound: Word, index: usize) -> Word {
        match self.cells.get(compound.cell() + index) {
            Some(&word) => self.walk(word),
            None => packing::field(self.cells, compound, index),
        }
    }

    pub fn atom(&self, word: Word) -> Option<&'a Arc<dyn AnyAtom>> {
        self.atoms.get(word.payload(Sort::Atom)? as usize)
    }

    pub fn revisits<K: Eq + Hash>(&self) -> Revisits<K> {
        Revisits::new(self.cells.len())
    }

    /// The unbound variables of `term` from left to right, some of them more than once.
    pub fn variables(self, term: Word) -> impl Iterator<Item = Word> {
        // A leaf then needs no allocation.
        let (mut first, mut pending) = (Some(term), Vec::new());
        let mut revisits = self.revisits();
        std::iter::from_fn(move || {
            loop {
                let term = self.walk(first.take().or_else(|| pending.pop())?);
                if term.is_variable() {
                    return Some(term);
                }
                if !term.is_ground() && revisits.is_new(term) {
                    pending.extend(self.cells[term.fields()].iter().rev());
                }
            }
        })
    }

    pub fn all_variables(self, term: Word) -> Vec<Word> {
        let mut variables = Vec::with_capacity(16);
        for variable in self.variables(term) {
            variables.push(variable);
        }
        variables
    }

    pub fn first_variable(self, term: Word) -> Option<Word> {
        self.variables(term).next()
    }
}
