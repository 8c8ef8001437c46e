//! Reads the rows of a table back as Rust values.

use super::storage::{Layer, Storage};
use crate::heap::Heap;
use crate::logic::{Logic, decode};
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

/// The rows of a table of facts, in the order in which they were added.
pub struct Iter<'a, T> {
    storage: &'a Storage,
    /// Those that are not finished, and the next row of the first.
    layers: &'a [Layer],
    row: u32,
    remaining: usize,
    scratch: Heap,
    of: PhantomData<fn() -> T>,
}

impl<'a, T> Iter<'a, T> {
    pub(super) fn new(storage: &'a Storage) -> Self {
        Iter {
            storage,
            layers: &storage.layers,
            row: 0,
            remaining: storage.len(),
            scratch: Heap::new(),
            of: PhantomData,
        }
    }

    fn next_row(&mut self) -> Option<(&'a Layer, u32)> {
        loop {
            let (layer, later) = self.layers.split_first()?;
            let mut rows = self.row..layer.segment.rows.len();
            if let Some(row) = rows.find(|&row| !layer.removed.contains(row)) {
                self.row = row + 1;
                self.remaining -= 1;
                return Some((layer, row));
            }
            self.layers = later;
            self.row = 0;
        }
    }
}

impl<T: Logic> Iterator for Iter<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.storage.note_read();
        let (layer, row) = self.next_row()?;
        let heap = &mut self.scratch;
        let mark = heap.mark();
        let columns = heap.blank_compound(self.storage.functor);
        layer.segment.rows.unify(heap, row, columns);
        let value = decode(heap.reader(), self.storage.row_of(heap, columns), usize::MAX);
        heap.undo(&mark);
        value
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl<T: Logic> ExactSizeIterator for Iter<'_, T> {}

impl<T: Logic> FusedIterator for Iter<'_, T> {}

impl<T> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("remaining", &self.remaining).finish_non_exhaustive()
    }
}
