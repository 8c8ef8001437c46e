//! A list of portable rows, and a set of them.

use crate::heap::{Ranks, Reader};
use crate::slots::{Slots, Vacancy};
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

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// Replaces the last word of a row. All rows must have one width.
    pub fn set_last(&mut self, index: usize, word: Word) {
        self.words[(index + 1) * self.width - 1] = word;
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
                for (place, &word) in sorted[*start..][..row.len()].iter_mut().zip(row) {
                    *place = word;
                }
                *start += row.len();
            }
            std::mem::swap(&mut self.words, &mut sorted);
            varying &= u64::MAX.checked_shl(shift + DIGIT_BITS).unwrap_or(0);
        }
    }

    pub fn shrink(&mut self) {
        self.words.shrink_to_fit();
        self.ends.shrink_to_fit();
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
    slots: Slots,
    /// Rows that are still to be looked up. In a large set each look-up misses the cache, and
    /// those of a batch can do so at the same time.
    offered: Rows,
}

const BATCH: usize = 64;
/// A smaller set fits in the cache.
const LEAST_FOR_BATCHES: usize = 1 << 14;

impl RowSet {
    /// Adds `row` by the next [`Self::flush`], unless it is there. Returns whether the set has grown.
    #[inline(always)]
    pub fn offer(&mut self, row: &[Word]) -> bool {
        if self.rows.len() < LEAST_FOR_BATCHES {
            return self.insert(row).1;
        }
        self.offered.push(row);
        self.offered.len() == BATCH && {
            self.flush();
            true
        }
    }

    pub fn flush(&mut self) {
        let count = self.offered.len();
        if count == 0 {
            return;
        }
        self.slots.reserve(count);
        let mut hashes = [0; BATCH];
        let hashes = &mut hashes[..count];
        for (index, hash) in hashes.iter_mut().enumerate() {
            *hash = hash_of(self.offered.get(index));
        }
        for &hash in &*hashes {
            black_box(self.slots.peek(hash));
        }
        for row in hashes.iter().filter_map(|&hash| self.slots.peek(hash)) {
            black_box(self.rows.get(row as usize).first().copied());
        }
        for (index, &hash) in hashes.iter().enumerate() {
            add(&mut self.rows, &mut self.slots, self.offered.get(index), hash);
        }
        self.offered.clear();
    }

    /// The number of `row`, and whether it is new. Nothing may be on offer.
    #[inline(always)]
    pub fn insert(&mut self, row: &[Word]) -> (u32, bool) {
        debug_assert!(self.offered.len() == 0, "rows keep the order in which they came");
        self.slots.reserve(1);
        add(&mut self.rows, &mut self.slots, row, hash_of(row))
    }

    /// [`Self::insert`], where rows that differ only in their last words are the same.
    #[inline]
    pub fn insert_by_key(&mut self, row: &[Word]) -> (u32, bool) {
        let key = &row[..row.len() - 1];
        let hash = hash_of(key);
        self.slots.reserve(1);
        match self
            .slots
            .find(hash, |known| is_same(&self.rows.get(known as usize)[..key.len()], key))
        {
            Ok(known) => (known, false),
            Err(vacancy) => (append(&mut self.rows, &mut self.slots, vacancy, row, hash), true),
        }
    }

    #[inline]
    pub fn find(&self, row: &[Word]) -> Option<u32> {
        let is_row = |known: u32| is_same(self.rows.get(known as usize), row);
        if self.slots.is_empty() { None } else { self.slots.find(hash_of(row), is_row).ok() }
    }

    /// Frees what only adding rows needs.
    pub fn close(&mut self) {
        self.flush();
        self.slots = Slots::default();
        self.offered = Rows::default();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.offered.bytes() + self.slots.bytes()
    }
}

#[inline]
fn hash_of(row: &[Word]) -> u32 {
    FxBuildHasher.hash_one(row) as u32
}

/// Rows are short, so this is faster than the call that `==` makes.
#[inline(always)]
fn is_same(left: &[Word], right: &[Word]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| left == right)
}

#[inline(always)]
fn add(rows: &mut Rows, slots: &mut Slots, row: &[Word], hash: u32) -> (u32, bool) {
    match slots.find(hash, |known| is_same(rows.get(known as usize), row)) {
        Ok(known) => (known, false),
        Err(vacancy) => (append(rows, slots, vacancy, row, hash), true),
    }
}

#[inline]
fn append(rows: &mut Rows, slots: &mut Slots, vacancy: Vacancy, row: &[Word], hash: u32) -> u32 {
    let number = rows.len() as u32;
    slots.fill(vacancy, hash, number);
    rows.push(row);
    number
}
