//! Rows as words, in the order in which they were added.

use super::pattern::Pattern;
use super::values::{Large, is_small};
use crate::heap::{Heap, Reader};
use crate::slots::Slots;
use crate::word::{Sort, Word};
use std::sync::Arc;

pub(super) struct Rows {
    pub width: usize,
    len: u32,
    /// Row after row. A large value is an unknown with its number.
    cells: Vec<Word>,
    large: Vec<Arc<Large>>,
    /// The numbers of the large values, so that each is kept once.
    numbers: Slots,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, len: 0, cells: Vec::new(), large: Vec::new(), numbers: Slots::default() }
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.len
    }

    /// Whether that many more rows, and their values, can be numbered.
    pub fn has_room_for(&self, rows: u32) -> bool {
        (u64::from(self.len) + u64::from(rows)) * (self.width as u64) < u32::MAX.into()
    }

    #[inline(always)]
    pub fn cells(&self, row: u32) -> &[Word] {
        let first = row as usize * self.width;
        &self.cells[first..first + self.width]
    }

    /// [`Self::cells`], where the width is `N`.
    #[inline(always)]
    pub fn array<const N: usize>(&self, row: u32) -> [Word; N] {
        Word::array(&self.cells[row as usize * N..(row as usize + 1) * N])
    }

    /// The value of a cell, as a term in `heap`.
    #[inline(always)]
    pub fn paste(&self, heap: &mut Heap, cell: Word) -> Word {
        self.large(cell).map_or(cell, |large| large.paste(heap))
    }

    #[inline(always)]
    fn large(&self, cell: Word) -> Option<&Arc<Large>> {
        cell.payload(Sort::Unknown).map(|number| &self.large[number as usize])
    }

    /// The value of a cell, and what reads its parts.
    #[inline]
    pub fn value(&self, cell: Word) -> (Reader<'_>, Word) {
        match self.large(cell) {
            Some(large) => (large.terms.reader(), large.root),
            None => (Reader::of_copy(&[], &[]), cell),
        }
    }

    #[inline(always)]
    pub fn hash(&self, pattern: Pattern, row: u32) -> u64 {
        let whole = |cell: Word| self.large(cell).map_or(cell.bits(), |large| large.digest);
        pattern.hash_of_row(self.cells(row), whole, |cell| self.value(cell))
    }

    /// Adds the fields of `columns`, which are ground. Returns the cells of its largest value.
    pub fn push(&mut self, reader: Reader<'_>, columns: Word) -> usize {
        // An atom's `Clone`, `Hash` or `Eq` may have panicked halfway through a row.
        self.cells.truncate(self.len as usize * self.width);
        let mut most_cells = 0;
        for column in 0..self.width {
            let mut cell = reader.field(columns, column);
            if !is_small(cell)
                && let Some(large) = Large::of(reader, cell)
            {
                most_cells = most_cells.max(large.terms.cells.len());
                cell = self.number(&Arc::new(large));
            }
            self.cells.push(cell);
        }
        self.len += 1;
        most_cells
    }

    /// Adds a row of `others`, with which it then shares the large values.
    pub fn push_copy(&mut self, others: &Rows, row: u32) {
        self.cells.truncate(self.len as usize * self.width);
        for &cell in others.cells(row) {
            let cell = others.large(cell).map_or(cell, |large| self.number(large));
            self.cells.push(cell);
        }
        self.len += 1;
    }

    fn number(&mut self, large: &Arc<Large>) -> Word {
        self.numbers.reserve(1, |number| self.large[number as usize].digest as u32);
        let hash = large.digest as u32;
        let found = self.numbers.find(hash, |number| self.large[number as usize] == *large);
        let number = found.unwrap_or_else(|vacancy| {
            self.large.push(Arc::clone(large));
            self.numbers.fill(vacancy, hash)
        });
        Word::constant(Sort::Unknown, number.into())
    }

    pub fn shrink_to_fit(&mut self) {
        self.cells.shrink_to_fit();
        self.large.shrink_to_fit();
    }

    /// Unifies the fields of `columns` with a row.
    #[inline(always)]
    pub fn unify(&self, heap: &mut Heap, row: u32, columns: Word) -> bool {
        for (&cell, column) in self.cells(row).iter().zip(columns.cell()..) {
            let term = heap.cell(column);
            let unifies = match self.large(cell) {
                Some(large) => large.unify(heap, term),
                None if term == cell => true,
                None => match heap.walk(term) {
                    unknown if unknown.is_variable() => {
                        heap.bind(unknown, cell);
                        true
                    }
                    known => known == cell,
                },
            };
            if !unifies {
                return false;
            }
        }
        true
    }
}
