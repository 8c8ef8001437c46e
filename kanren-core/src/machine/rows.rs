//! A list of portable rows, which can also be kept as a set.

use crate::word::Word;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Default)]
pub(crate) struct Rows {
    words: Vec<Word>,
    ends: Vec<usize>,
    /// An open-addressed table, at most half full: part of a row's hash, above its number plus one.
    slots: Vec<u64>,
}

impl Rows {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[Word] {
        &self.words
            [index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }

    #[inline]
    pub fn push(&mut self, row: &[Word]) {
        self.words.extend_from_slice(row);
        self.ends.push(self.words.len());
    }

    /// Adds `row` unless an equal one has been inserted, and returns whether it did.
    #[inline]
    pub fn insert(&mut self, row: &[Word]) -> bool {
        if 2 * self.len() >= self.slots.len() {
            self.grow();
        }
        let hash = FxBuildHasher.hash_one(row) as u32;
        let slot = self.probe(hash, |entry| {
            (entry >> 32) as u32 == hash && self.get(entry as u32 as usize - 1) == row
        });
        let is_new = self.slots[slot] == 0;
        if is_new {
            self.push(row);
            self.slots[slot] = u64::from(hash) << 32 | self.len() as u64;
        }
        is_new
    }

    /// The first slot for `hash` that is empty or `matches`.
    #[inline]
    fn probe(&self, hash: u32, matches: impl Fn(u64) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 && !matches(self.slots[slot]) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![0; (2 * self.slots.len()).max(4)];
        for entry in
            std::mem::replace(&mut self.slots, larger).into_iter().filter(|&entry| entry != 0)
        {
            let slot = self.probe((entry >> 32) as u32, |_| false);
            self.slots[slot] = entry;
        }
    }

    /// Frees what only [`Self::insert`] needs.
    pub fn close(&mut self) {
        self.slots = Vec::new();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.words.len() + self.ends.len() + self.slots.len()) * size_of::<Word>()
    }
}
