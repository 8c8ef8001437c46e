//! A list of portable rows, and a set of them.

use crate::heap::{Ranks, Reader};
use crate::sorting::sorted_indices;
use crate::word::Word;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::hint::black_box;

/// Fewer rows than this are sorted by comparing them.
const LEAST_FOR_RADIX: usize = 256;

#[derive(Default)]
pub(crate) struct Rows {
    words: Vec<Word>,
    count: usize,
    /// The width of the first row.
    width: usize,
    /// Where each row ends. It is empty for as long as all rows have one width.
    ends: Vec<usize>,
}

impl Rows {
    #[inline]
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &[Word] {
        if self.ends.is_empty() {
            return &self.words[index * self.width..][..self.width];
        }
        &self.words
            [index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }

    #[inline]
    pub fn push(&mut self, row: &[Word]) {
        if self.count == 0 {
            self.width = row.len();
        } else if row.len() != self.width && self.ends.is_empty() {
            for row in 0..self.count {
                self.ends.push((row + 1) * self.width);
            }
        }
        for &word in row {
            self.words.push(word);
        }
        if !self.ends.is_empty() {
            self.ends.push(self.words.len());
        }
        self.count += 1;
    }

    /// Puts the rows in an order that depends on nothing but their values. `heap` has their atoms.
    pub fn sort(&mut self, heap: Reader<'_>) {
        if self.count < 2 {
            return;
        }
        let ranks = Ranks::of(&self.words, heap);
        if self.ends.is_empty() && self.count >= LEAST_FOR_RADIX {
            return (0..self.width).rev().for_each(|column| self.sort_by_column(column, &ranks));
        }
        let rank = |word: &Word| ranks.rank(*word);
        let ranked = |index: usize| self.get(index).iter().map(rank);
        let mut sorted = Rows::default();
        for index in sorted_indices(self.count, &|left, right| ranked(left).cmp(ranked(right))) {
            sorted.push(self.get(index));
        }
        *self = sorted;
    }

    /// A stable radix sort of rows of one width, which passes over the bits that all share.
    fn sort_by_column(&mut self, column: usize, ranks: &Ranks) {
        const DIGIT_BITS: u32 = 11;
        let rank = |row: &[Word]| ranks.rank(row[column]);
        let first = rank(self.get(0));
        let rows = self.words.chunks_exact(self.width);
        let mut varying = rows.fold(0, |varying, row| varying | (rank(row) ^ first));
        let mut sorted = Vec::new();
        while varying != 0 {
            let shift = varying.trailing_zeros();
            let digit = |row: &[Word]| (rank(row) >> shift) as usize % (1 << DIGIT_BITS);
            let mut starts = vec![0; 1 << DIGIT_BITS];
            self.words.chunks_exact(self.width).for_each(|row| starts[digit(row)] += self.width);
            starts.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
            sorted.resize(self.words.len(), Word::NONE);
            for row in self.words.chunks_exact(self.width) {
                let start = &mut starts[digit(row)];
                for &word in row {
                    sorted[*start] = word;
                    *start += 1;
                }
            }
            std::mem::swap(&mut self.words, &mut sorted);
            varying &= u64::MAX.checked_shl(shift + DIGIT_BITS).unwrap_or(0);
        }
    }

    fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.count = 0;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.words.len() + self.ends.len()) * size_of::<Word>()
    }
}

/// Distinct rows, in the order in which they were first offered.
#[derive(Default)]
pub(crate) struct RowSet {
    pub rows: Rows,
    /// An open-addressed table, at most half full: part of a row's hash, above its number plus one.
    slots: Vec<u64>,
    /// Rows that are still to be looked up. In a large set each look-up misses the cache, and
    /// those of a batch can do so at the same time.
    offered: Rows,
}

const BATCH: usize = 64;

impl RowSet {
    /// Adds `row` at the next [`Self::flush`], unless it is there by then.
    #[inline]
    pub fn offer(&mut self, row: &[Word]) {
        self.offered.push(row);
        if self.offered.len() == BATCH {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let count = self.offered.len();
        while count > 0 && 2 * (self.rows.len() + count) > self.slots.len() {
            self.grow();
        }
        let (mut hashes, mask) = ([0; BATCH], self.slots.len().wrapping_sub(1));
        for (index, hash) in hashes[..count].iter_mut().enumerate() {
            *hash = FxBuildHasher.hash_one(self.offered.get(index)) as u32;
        }
        for &hash in &hashes[..count] {
            black_box(self.slots[hash as usize & mask]);
        }
        for &hash in &hashes[..count] {
            let entry = self.slots[hash as usize & mask];
            if entry != 0 && (entry >> 32) as u32 == hash {
                black_box(self.rows.get(entry as u32 as usize - 1).first().copied());
            }
        }
        for (index, &hash) in hashes[..count].iter().enumerate() {
            let row = self.offered.get(index);
            let slot = self.probe(hash, |entry| {
                (entry >> 32) as u32 == hash
                    && self.rows.get(entry as u32 as usize - 1).iter().eq(row)
            });
            if self.slots[slot] == 0 {
                self.rows.push(row);
                self.slots[slot] = u64::from(hash) << 32 | self.rows.len() as u64;
            }
        }
        self.offered.clear();
    }

    /// Adds `row` now, and returns whether it is new.
    pub fn insert(&mut self, row: &[Word]) -> bool {
        self.flush();
        let before = self.rows.len();
        self.offered.push(row);
        self.flush();
        self.rows.len() > before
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
        for &entry in &std::mem::replace(&mut self.slots, larger) {
            if entry != 0 {
                let slot = self.probe((entry >> 32) as u32, |_| false);
                self.slots[slot] = entry;
            }
        }
    }

    /// Frees what only adding rows needs.
    pub fn close(&mut self) {
        self.flush();
        (self.slots, self.offered) = (Vec::new(), Rows::default());
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.offered.bytes() + size_of_val(self.slots.as_slice())
    }
}
