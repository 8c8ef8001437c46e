//! Frees the atoms that only a region has known.
//!
//! Anything may hold an atom's word, so the heap notes the segments in which it has handed such
//! words out. If one of those is in use outside the region, all the atoms so far are there to stay.

use super::Tracer;
use crate::heap::{AnyAtom, Heap};
use crate::word::Word;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The atoms that may yet be freed.
#[derive(Default)]
pub(super) struct YoungAtoms {
    words: Vec<Word>,
    pub bytes: usize,
    segments: FxHashSet<u32>,
    latest_segment: Option<u32>,
}

impl YoungAtoms {
    fn note(&mut self, segment: u32) {
        if self.latest_segment.replace(segment) != Some(segment) {
            self.segments.insert(segment);
        }
    }
}

impl Heap {
    /// The word for `value`; `keep` makes the copy to store if it is new.
    pub fn intern(&mut self, value: &dyn AnyAtom, keep: impl FnOnce() -> Arc<dyn AnyAtom>) -> Word {
        let before = self.atoms.bytes();
        let word = self.atoms.intern(value, keep);
        self.note_atom(word, self.atoms.bytes() - before);
        word
    }

    /// `added` is 0 for an atom that was there already.
    fn note_atom(&mut self, word: Word, added: usize) {
        // The branch must have a segment of its own.
        if self.arena.cursor().is_full() {
            self.allocate(1);
        }
        let young = self.floors.atoms.get_or_insert_default();
        young.note(self.arena.cursor().segment());
        if added > 0 {
            young.words.push(word);
            young.bytes += added;
            self.note_bytes(added);
        }
    }

    /// Makes the atoms so far last as long as the query.
    #[inline]
    pub fn keep_atoms(&mut self) {
        self.floors.atoms = None;
    }

    /// Frees the young atoms that the collection of `tracer` has not met, and returns the bytes of
    /// the others.
    pub fn free_atoms(&mut self, tracer: &Tracer) -> usize {
        let Some(mut young) = self.floors.atoms.take() else { return 0 };
        let is_elsewhere = |segment| self.arena.is_held(segment) && !tracer.has_had(segment);
        if young.segments.drain().any(is_elsewhere) {
            return 0;
        }
        young.latest_segment = None;
        young.note(self.arena.cursor().segment());
        let before = self.atoms.bytes();
        young.words.retain(|&word| {
            let is_live = tracer.has_met(word);
            if !is_live {
                self.atoms.free(word);
            }
            is_live
        });
        young.bytes = young.bytes.saturating_sub(before - self.atoms.bytes());
        self.floors.atoms.insert(young).bytes
    }
}
