//! Values that do not fit in a word that means the same in every query.

use crate::heap::{Copier, Heap, Layout, Reader, Terms};
use crate::word::{Sort, Word};
use rustc_hash::FxHasher;
use std::hash::Hasher;

/// Whether a walked word is a whole value, in any query.
#[inline(always)]
pub(super) fn is_small(word: Word) -> bool {
    word.is_immediate() && word.payload(Sort::Atom).is_none()
}

/// The hash of nothing.
pub(super) const SEED: u64 = 0x243F_6A88_85A3_08D3;

#[inline(always)]
pub(super) fn mix(hash: u64, bits: u64) -> u64 {
    let product = u128::from(hash ^ bits) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

/// The functor of a compound, or all of any other word.
#[inline(always)]
pub(super) fn outline(word: Word) -> u64 {
    if word.is_compound() { (word.bits() as u32).into() } else { word.bits() }
}

/// Why a term has no digest.
pub(super) enum Undigested {
    HasUnknown,
    TooLarge,
}

/// A hash of a walked term that does not depend on where it is kept. It reads at most `most_cells`,
/// since a term that shares its parts can unfold without bound.
pub(super) fn digest(reader: Reader<'_>, term: Word, most_cells: usize) -> Result<u64, Undigested> {
    let label = |word: Word| match reader.atom(word) {
        Some(atom) => {
            let mut hasher = FxHasher::default();
            atom.hash_into(&mut hasher);
            hasher.finish()
        }
        None => outline(word),
    };
    if !term.is_compound() {
        return if term.is_variable() { Err(Undigested::HasUnknown) } else { Ok(label(term)) };
    }
    let mut hash = mix(SEED, outline(term));
    let mut cells_left = most_cells;
    let mut next = Some(term);
    let mut postponed = Vec::new();
    while let Some(compound) = next.take().or_else(|| postponed.pop()) {
        let fields = &reader.cells[compound.fields()];
        cells_left = cells_left.checked_sub(fields.len()).ok_or(Undigested::TooLarge)?;
        for &field in fields {
            let field = reader.walk(field);
            if field.is_variable() {
                return Err(Undigested::HasUnknown);
            }
            hash = mix(hash, label(field));
            if field.is_compound() {
                postponed.extend(next.replace(field));
            }
        }
    }
    Ok(hash)
}

/// A compound or an atom, outside any heap.
#[derive(PartialEq, Eq)]
pub(super) struct Large {
    pub digest: u64,
    pub root: Word,
    pub terms: Terms,
}

impl Large {
    /// The copy of a walked, ground term.
    pub fn of(reader: Reader<'_>, term: Word) -> Option<Large> {
        let digest = digest(reader, term, usize::MAX).ok()?;
        let mut copier = Copier::new(usize::MAX).with(Layout::Tree);
        let root = copier.copy(reader, term)?;
        copier.terms.cells.shrink_to_fit();
        Some(Large { digest, root, terms: copier.terms })
    }

    /// Brings the value into `heap`, as one block.
    #[inline(never)]
    pub fn paste(&self, heap: &mut Heap) -> Word {
        let reader = self.terms.reader();
        let first = if reader.cells.is_empty() { 0 } else { heap.allocate(reader.cells.len()) };
        let moved = |heap: &mut Heap, word: Word| match word.is_compound() {
            true => Word::compound(word.functor(), first + word.cell(), true),
            false if is_small(word) => word,
            false => heap.paste(reader, word, &mut Vec::new()),
        };
        for (cell, &word) in (first..).zip(reader.cells) {
            let word = moved(heap, word);
            heap.set_cell(cell, word);
        }
        moved(heap, self.root)
    }

    /// Unifies `term` with the value, and copies only the parts that an unknown takes.
    #[inline(never)]
    pub fn unify(&self, heap: &mut Heap, term: Word) -> bool {
        let term = heap.walk(term);
        if !term.is_compound() {
            let value = self.paste(heap);
            return heap.unify_value(term, value);
        }
        let reader = self.terms.reader();
        let mut next = Some((term, self.root));
        let mut postponed = Vec::new();
        while let Some((term, value)) = next.take().or_else(|| postponed.pop()) {
            if term.functor() != value.functor() {
                return false;
            }
            for (cell, &field) in (term.cell()..).zip(&reader.cells[value.fields()]) {
                let part = heap.walk(heap.cell(cell));
                if part.is_compound() {
                    postponed.extend(next.replace((part, field)));
                } else if part != field || !is_small(field) {
                    let field = heap.paste(reader, field, &mut Vec::new());
                    if !heap.unify_value(part, field) {
                        return false;
                    }
                }
            }
        }
        true
    }
}
