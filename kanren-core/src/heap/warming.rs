//! Reads that serve only to bring a suspended branch's memory into the cache. Their results mean
//! nothing, but keep the compiler from leaving them out.

use super::{Heap, Registers, Snapshot};
use crate::word::Word;

impl Snapshot {
    #[inline]
    pub fn peek(&self) -> u64 {
        let Registers { variables, agenda, calls_left, is_testing, .. } = self.registers;
        let flags = u32::from(calls_left) ^ u32::from(is_testing);
        u64::from(self.cursor.segment() ^ self.bindings.limit ^ variables ^ agenda ^ flags)
    }
}

impl Heap {
    /// Reads what `snapshot` and the `words` of its task point to.
    #[inline]
    pub fn peek_roots(&self, snapshot: &Snapshot, words: &[Word]) -> u64 {
        // A word that points nowhere reads some cell or none, which is quicker than a test.
        let cell = |word: &Word| self.arena.cells.get(word.cell()).map_or(0, |held| held.bits());
        let roots = self.arena.peek(snapshot.cursor) ^ self.overlay.peek_root(&snapshot.bindings);
        words.iter().map(cell).fold(roots, |sum, bits| sum ^ bits)
    }

    /// Reads the newest bindings of `snapshot`.
    #[inline]
    pub fn peek_bindings(&self, snapshot: &Snapshot) -> u64 {
        self.overlay.peek_leaves(&snapshot.bindings)
    }
}
