//! A run of rows with its indexes, which any number of tables may share.

use super::hashed::Hashed;
use super::ordered::{Ordered, bounded_parts};
use super::pattern::{Key, Pattern};
use super::rows::Rows;
use crate::constraint::numeric::Solver;
use crate::heap::Reader;
use crate::word::Word;
use std::ops::Range;
use std::sync::OnceLock;

// Calls can have endlessly many shapes, so the indexes are limited. Each kind has its own places,
// so that none crowds out another. Place 0 is for whole rows.
pub(super) const ON_COLUMNS: Range<usize> = 1..25;
const ON_PARTS: Range<usize> = 25..41;
const MOST_ORDERED: usize = 8;

/// An index is built when it is first needed, and places fill from the front. Reading takes no lock.
pub(super) struct Segment {
    pub rows: Rows,
    whole_row: Pattern,
    hashed: [OnceLock<Box<Hashed>>; ON_PARTS.end],
    ordered: [OnceLock<Box<Ordered>>; MOST_ORDERED],
}

/// The rows of a segment that may match a call.
#[derive(Clone, Copy)]
pub(super) struct Candidates {
    /// The place of the index in which they are a ring. With none they are all the rows.
    pub index: Option<usize>,
    pub first: u32,
    pub last: u32,
    /// As in [`Key`].
    pub is_loose: bool,
}

impl Segment {
    pub fn new(width: usize) -> Segment {
        Segment {
            rows: Rows::new(width),
            whole_row: Pattern::everything(width),
            hashed: [const { OnceLock::new() }; ON_PARTS.end],
            ordered: [const { OnceLock::new() }; MOST_ORDERED],
        }
    }

    /// Whether rows can be added. An ordered index cannot take one cheaply.
    pub fn can_grow_by(&self, rows: u32) -> bool {
        self.ordered[0].get().is_none() && self.rows.has_room_for(rows)
    }

    /// Brings the indexes up to date with the one row that `push` adds.
    pub fn add<R>(&mut self, push: impl FnOnce(&mut Rows) -> R) -> R {
        let row = self.rows.len();
        let result = push(&mut self.rows);
        for places in [0..1, ON_COLUMNS, ON_PARTS] {
            for index in self.hashed[places].iter_mut().map_while(OnceLock::get_mut) {
                index.push(&self.rows, row);
            }
        }
        result
    }

    /// The index for `pattern` and its place, unless there is no room for it.
    #[inline(always)]
    pub fn index_for(&self, pattern: Pattern) -> Option<(usize, &Hashed)> {
        let places = match pattern {
            _ if pattern == self.whole_row => 0..1,
            _ if pattern.is_nested() => ON_PARTS,
            _ => ON_COLUMNS,
        };
        for place in places {
            let index =
                self.hashed[place].get_or_init(|| Box::new(Hashed::new(pattern, &self.rows)));
            if index.pattern == pattern {
                return Some((place, index));
            }
        }
        None
    }

    /// The candidate after `row`.
    #[inline(always)]
    pub fn after(&self, index: Option<usize>, row: u32) -> u32 {
        index.and_then(|place| self.hashed[place].get()).map_or(row + 1, |index| index.after(row))
    }

    /// `None` if no row can match the fields of `columns`, which have this `key`.
    #[inline(always)]
    pub fn candidates(&self, key: &Key, reader: Reader<'_>, columns: Word) -> Option<Candidates> {
        if key.pattern == Pattern::NOTHING {
            return self.all_rows(key.is_loose);
        }
        let Some((place, index)) = self.index_for(key.pattern) else {
            return self.fewest_candidates(reader, columns);
        };
        let last = index.last(&self.rows, key.hash)?;
        Some(Candidates {
            index: Some(place),
            first: index.after(last),
            last,
            is_loose: key.is_loose,
        })
    }

    fn all_rows(&self, is_loose: bool) -> Option<Candidates> {
        Some(Candidates { index: None, first: 0, last: self.rows.len().checked_sub(1)?, is_loose })
    }

    /// Makes do with the best index on fewer parts than the call knows.
    #[cold]
    fn fewest_candidates(&self, reader: Reader<'_>, columns: Word) -> Option<Candidates> {
        let on_columns = Key::of_any(reader, columns, reader.cells.len(), false);
        if let Some(key) = on_columns.filter(|key| key.pattern != Pattern::NOTHING) {
            self.index_for(key.pattern);
        }
        let mut fewest = self.all_rows(true)?;
        for (place, index) in self.hashed.iter().enumerate() {
            if let Some(index) = index.get()
                && let Some(hash) = index.pattern.hash_of_call(reader, columns)
            {
                let last = index.last(&self.rows, hash)?;
                if index.length(last) < self.count(fewest) {
                    let first = index.after(last);
                    fewest = Candidates { index: Some(place), first, last, is_loose: true };
                }
            }
        }
        Some(fewest)
    }

    pub fn count(&self, candidates: Candidates) -> u32 {
        let index = candidates.index.and_then(|place| self.hashed[place].get());
        index.map_or(self.rows.len(), |index| index.length(candidates.last))
    }

    /// The rows with `key` that lie within the limits of one unknown: that which leaves the fewest.
    pub fn within_bounds(
        &self,
        key: Key,
        solver: &Solver<'_>,
        columns: Word,
    ) -> Option<Vec<&[u32]>> {
        let bounded = bounded_parts(solver, columns);
        let found = bounded.iter().filter_map(|(path, limits)| {
            let build = || Box::new(Ordered::new(key.pattern, path, &self.rows));
            let mut indexes = self.ordered.iter().map(|place| place.get_or_init(build));
            let index =
                indexes.find(|index| index.pattern == key.pattern && index.path == *path)?;
            Some(index.within(&self.rows, key, limits, solver.heap))
        });
        found.min_by_key(|runs| total(runs))
    }
}

pub(super) fn total(runs: &[&[u32]]) -> usize {
    runs.iter().map(|run| run.len()).sum()
}
