//! A list of rows.

use crate::heap::{Ranks, Reader};
use crate::sorting::sorted_indices;
use crate::word::Word;
use rustc_hash::FxHashSet;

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

    #[cfg_attr(not(debug_assertions), inline(always))]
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

    /// The width of every row, if they have one.
    #[inline(always)]
    pub fn width(&self) -> Option<usize> {
        self.ends.is_empty().then_some(self.width)
    }

    /// Adds a row of that width.
    #[inline(always)]
    pub fn push_alike(&mut self, row: &[Word]) {
        self.words.extend_from_slice(row);
        self.count += 1;
    }

    #[inline(always)]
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
        let is_long = self.ends.is_empty() && self.count >= LEAST_FOR_RADIX;
        if is_long && self.words.iter().all(|word| word.as_small_integer().is_some()) {
            let rank = |word: Word| word.bits() ^ 1 << 63;
            return for_width(
                self.width,
                #[inline(always)]
                |width| self.sort_by_digits(width, rank),
            );
        }
        if let Some(order) = self.order_by_first_words(heap) {
            return self.arrange(order);
        }
        let ranks = Ranks::of(&self.words, heap);
        if is_long {
            return self.sort_by_digits(self.width, |word| ranks.rank(word));
        }
        let rank = |word: &Word| ranks.rank(*word);
        let ranked = |index: usize| self.get(index).iter().map(rank);
        self.arrange(sorted_indices(self.count, &|left, right| ranked(left).cmp(ranked(right))));
    }

    /// The order of the rows, if each starts with another ground compound. Later columns then need no
    /// ranks, and two deep terms can take as long to compare as they are deep.
    fn order_by_first_words(&self, heap: Reader<'_>) -> Option<Vec<usize>> {
        let first = |index: usize| self.get(index).first().copied();
        let is_value = |word: &Word| word.is_compound() && word.is_ground();
        let mut seen = FxHashSet::default();
        let distinct = |index| first(index).filter(|word| is_value(word) && seen.insert(*word));
        let words: Vec<Word> = (0..self.count).map(distinct).collect::<Option<_>>()?;
        let ranks = Ranks::of(&words, heap);
        let ranks: Vec<u64> = words.iter().map(|&word| ranks.rank(word)).collect();
        Some(sorted_indices(self.count, &|left, right| ranks[left].cmp(&ranks[right])))
    }

    fn arrange(&mut self, order: Vec<usize>) {
        let mut sorted = Rows::default();
        for index in order {
            sorted.push(self.get(index));
        }
        *self = sorted;
    }

    /// A radix sort of rows of one width, which passes over the bits that all share.
    #[inline(always)]
    fn sort_by_digits(&mut self, width: usize, rank: impl Fn(Word) -> u64) {
        const DIGIT_BITS: u32 = 11;
        let mut sorted = Vec::new();
        for column in (0..width).rev() {
            let first = rank(self.words[column]);
            let rows = self.words.chunks_exact(width);
            let mut varying = rows.fold(0, |varying, row| varying | (rank(row[column]) ^ first));
            while varying != 0 {
                let shift = varying.trailing_zeros();
                let digit =
                    |row: &[Word]| (rank(row[column]) >> shift) as usize % (1 << DIGIT_BITS);
                let mut starts = [0; 1 << DIGIT_BITS];
                self.words.chunks_exact(width).for_each(|row| starts[digit(row)] += width);
                starts.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
                sorted.resize(self.words.len(), Word::NONE);
                for row in self.words.chunks_exact(width) {
                    let start = &mut starts[digit(row)];
                    sorted[*start..][..width].copy_from_slice(row);
                    *start += width;
                }
                std::mem::swap(&mut self.words, &mut sorted);
                varying &= u64::MAX.checked_shl(shift + DIGIT_BITS).unwrap_or(0);
            }
        }
    }

    pub fn shrink(&mut self) {
        self.words.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.words.len() + self.ends.len()) * size_of::<Word>()
    }
}

/// Calls `work` with `width`, as a constant if it is small, so that loops over a row are unrolled.
#[inline(always)]
pub(crate) fn for_width<R>(width: usize, work: impl FnOnce(usize) -> R) -> R {
    match width {
        1 => work(1),
        2 => work(2),
        3 => work(3),
        _ => work(width),
    }
}
