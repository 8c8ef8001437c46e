//! A set of rows.

use super::rows::Rows;
use crate::slots::Slots;
use crate::word::Word;
use rustc_hash::FxHasher;
use std::hash::Hasher;
use std::hint::black_box;

/// The rows that are looked up together. In a large set each look-up misses the cache, and those of
/// a batch can do so at the same time.
pub(crate) const BATCH: usize = 64;
/// A smaller set is not worth a second buffer.
const LEAST_FOR_BATCHES: usize = 32;
/// A smaller set fits in the cache.
const LEAST_TO_READ_AHEAD: usize = 1 << 15;

/// Distinct rows, in the order in which they were first offered.
#[derive(Default)]
pub(crate) struct RowSet {
    pub rows: Rows,
    slots: Slots,
    /// Rows that are still to be looked up, of the width of all the others.
    offered: Vec<Word>,
}

impl RowSet {
    /// Adds `count` rows of one `width` by the next [`Self::flush`], unless they are there. Returns
    /// whether the set may have grown.
    #[inline(always)]
    pub fn offer(&mut self, words: &[Word], width: usize, count: usize) -> bool {
        if self.rows.len() < LEAST_FOR_BATCHES || self.rows.width() != Some(width) {
            self.insert_all(words, width, count);
            return true;
        }
        self.offered.extend_from_slice(words);
        self.offered.len() >= BATCH * width && {
            self.flush();
            true
        }
    }

    #[inline(never)]
    fn insert_all(&mut self, words: &[Word], width: usize, count: usize) {
        self.flush();
        (0..count).for_each(|row| _ = self.insert(&words[row * width..][..width]));
    }

    #[inline]
    pub fn flush(&mut self) {
        if !self.offered.is_empty() {
            self.add_offered();
        }
    }

    fn add_offered(&mut self) {
        let RowSet { rows, slots, offered } = self;
        let width = rows.width().unwrap_or(1);
        let add = [add_batch::<0>, add_batch::<1>, add_batch::<2>, add_batch::<3>];
        for batch in offered.chunks(BATCH * width) {
            add.get(width).unwrap_or(&add[0])(rows, slots, batch, width);
        }
        offered.clear();
    }

    /// The number of `row`, and whether it is new. Nothing may be on offer.
    #[inline]
    pub fn insert(&mut self, row: &[Word]) -> (u32, bool) {
        self.insert_by(row, |row| row)
    }

    /// [`Self::insert`], for a set in which rows that differ only in their last words are the same.
    #[inline]
    pub fn insert_by_key(&mut self, row: &[Word]) -> (u32, bool) {
        self.insert_by(row, |row| &row[..row.len() - 1])
    }

    #[inline(always)]
    fn insert_by(&mut self, row: &[Word], key: impl Fn(&[Word]) -> &[Word]) -> (u32, bool) {
        debug_assert!(self.offered.is_empty(), "rows keep the order in which they came");
        let known_key = |known: u32| key(self.rows.get(known as usize));
        let hash = hash_of(key(row));
        self.slots.reserve(1, |known| hash_of(known_key(known)));
        match self.slots.find(hash, |known| is_same(known_key(known), key(row))) {
            Ok(known) => (known, false),
            Err(vacancy) => {
                self.rows.push(row);
                (self.slots.fill(vacancy, hash), true)
            }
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
        self.offered = Vec::new();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.offered.capacity() * size_of::<Word>() + self.slots.bytes()
    }
}

/// `WIDTH` is `width`, so that the loops over a row are unrolled, or else 0.
fn add_batch<const WIDTH: usize>(rows: &mut Rows, slots: &mut Slots, batch: &[Word], width: usize) {
    let width = if WIDTH == 0 { width } else { WIDTH };
    let place = |known: u32| known as usize * width..(known as usize + 1) * width;
    slots.reserve(batch.len() / width, |known| hash_of(&rows.words()[place(known)]));
    let mut hashes = [0; BATCH];
    let hashes = &mut hashes[..batch.len() / width];
    for (hash, row) in hashes.iter_mut().zip(batch.chunks_exact(width)) {
        *hash = hash_of(row);
    }
    if rows.len() >= LEAST_TO_READ_AHEAD {
        let first_word = |known| rows.words()[place(known).start].bits();
        black_box(hashes.iter().fold(0, |sum, &hash| sum ^ slots.first(hash)));
        black_box(
            hashes
                .iter()
                .filter_map(|&hash| slots.peek(hash))
                .fold(0, |sum, known| sum ^ first_word(known)),
        );
    }
    for (&hash, row) in hashes.iter().zip(batch.chunks_exact(width)) {
        if let Err(vacancy) = slots.find(hash, |known| is_same(&rows.words()[place(known)], row)) {
            slots.fill(vacancy, hash);
            rows.push_alike(row);
        }
    }
}

#[inline(always)]
fn hash_of(row: &[Word]) -> u32 {
    let mut hasher = FxHasher::default();
    row.iter().for_each(|word| hasher.write_u64(word.bits()));
    hasher.finish() as u32
}

/// Rows are short, so this is faster than the call that `==` makes.
#[inline(always)]
fn is_same(left: &[Word], right: &[Word]) -> bool {
    let differences =
        left.iter().zip(right).fold(0, |all, (left, right)| all | (left.bits() ^ right.bits()));
    left.len() == right.len() && differences == 0
}
