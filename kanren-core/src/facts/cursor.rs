//! Goes through the rows that may match a call, in the order in which they were added.
//!
//! Rows come from a hashed index even if an unknown has bounds, since that is the quickest way to the
//! first few. An ordered index takes over once as many rows have been passed over as lie in bounds:
//! sorting those back into their order then costs little more than has been spent.

use super::ordered::rank;
use super::pattern::Key;
use super::rows::Rows;
use super::segment::total;
use super::storage::{Layer, Storage};
use super::values::is_small;
use crate::constraint::Store;
use crate::constraint::numeric::{Domain, Solver, Value};
use crate::heap::{Heap, Reader};
use crate::sorting;
use crate::word::Word;

/// How many rows one step may pass over, so that limits see the work.
const MISSES_IN_A_STEP: u32 = 16;
/// How deep a row is compared with a call before it is left to unification.
const COMPARED_DEPTH: u32 = 64;

// Any other route is the place of a hashed index.
const EVERY_ROW: u8 = u8::MAX;
/// The rows are listed in the heap, and positions are cells.
const LISTED: u8 = u8::MAX - 1;

/// A candidate, and how to find the later ones. It is valid for the bindings that it was made with.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    layer: usize,
    position: u32,
    last: u32,
    route: u8,
    /// Whether a candidate is worth comparing with the call before a choice is made for it.
    is_loose: bool,
    /// The rows of this layer that have been passed over.
    misses: u32,
}

/// A call of a table.
#[derive(Clone, Copy)]
pub(super) struct Call<'s> {
    pub storage: &'s Storage,
    /// A compound whose fields are the terms of the columns.
    pub columns: Word,
}

/// How a search for a likely row has ended.
pub(super) enum Sought {
    Found(Cursor),
    /// The step has done its share of work.
    Paused(Cursor),
    Exhausted,
}

impl Cursor {
    #[inline(always)]
    pub fn to_words(self, columns: Word) -> [Word; 6] {
        let route = u32::from(self.route) << 1 | u32::from(self.is_loose);
        let word = |number: u32| Word::from_bits(number.into());
        let layer = word(self.layer as u32);
        [columns, layer, word(self.position), word(self.last), word(route), word(self.misses)]
    }

    #[inline(always)]
    pub fn from_words([_, layer, position, last, route, misses]: [Word; 6]) -> Cursor {
        Cursor {
            layer: layer.bits() as usize,
            position: position.bits() as u32,
            last: last.bits() as u32,
            route: (route.bits() >> 1) as u8,
            is_loose: route.bits() & 1 == 1,
            misses: misses.bits() as u32,
        }
    }

    /// How many candidates from this one on are known to be neighbours.
    pub fn run(self) -> u32 {
        if self.route == EVERY_ROW { self.last - self.position + 1 } else { 1 }
    }

    /// A later candidate of its [run](Self::run).
    pub fn skip(self, count: u32) -> Cursor {
        Cursor { position: self.position + count, ..self }
    }

    #[inline(always)]
    fn row(self, heap: &Heap) -> u32 {
        match self.route {
            LISTED => heap.cell(self.position as usize).bits() as u32,
            _ => self.position,
        }
    }
}

impl Call<'_> {
    #[inline(always)]
    fn key(self, heap: &Heap) -> Option<Key> {
        Key::of(heap.reader(), self.columns, self.storage.most_cells)
    }

    /// The first candidate in the layers from `first` on.
    pub fn start(self, heap: &Heap, first: usize) -> Option<Cursor> {
        let key = self.key(heap)?;
        for layer in first..self.storage.layers.len() {
            let segment = &self.storage.layers[layer].segment;
            if let Some(found) = segment.candidates(&key, heap.reader(), self.columns) {
                return Some(Cursor {
                    layer,
                    position: found.first,
                    last: found.last,
                    route: found.index.map_or(EVERY_ROW, |place| place as u8),
                    is_loose: found.is_loose,
                    misses: 0,
                });
            }
        }
        None
    }

    #[inline(always)]
    pub fn after(self, heap: &Heap, cursor: Cursor) -> Option<Cursor> {
        if cursor.position == cursor.last {
            return self.in_later_layers(heap, cursor);
        }
        let index = (cursor.route < LISTED).then_some(cursor.route.into());
        let position = self.storage.layers[cursor.layer].segment.after(index, cursor.position);
        Some(Cursor { position, ..cursor })
    }

    #[inline(always)]
    fn in_later_layers(self, heap: &Heap, cursor: Cursor) -> Option<Cursor> {
        let next = cursor.layer + 1;
        if next == self.storage.layers.len() { None } else { self.start(heap, next) }
    }

    /// The first candidate from `cursor` on that is likely to match.
    #[inline(always)]
    pub fn seek(self, store: &mut Store, cursor: Option<Cursor>) -> Sought {
        let Some(cursor) = cursor else { return Sought::Exhausted };
        if cursor.is_loose || self.storage.layers[cursor.layer].removed.contains(cursor.position) {
            self.pass_over_misses(store, cursor)
        } else {
            Sought::Found(cursor)
        }
    }

    #[inline(never)]
    fn pass_over_misses(self, store: &mut Store, mut cursor: Cursor) -> Sought {
        let solver = &mut store.solver();
        for _ in 0..MISSES_IN_A_STEP {
            let Layer { segment, removed } = &self.storage.layers[cursor.layer];
            let row = cursor.row(solver.heap);
            if !removed.contains(row) && (!cursor.is_loose || self.fits(solver, &segment.rows, row))
            {
                return Sought::Found(cursor);
            }
            cursor.misses += 1;
            let is_due = cursor.misses >= MISSES_IN_A_STEP && cursor.misses.is_power_of_two();
            let next = match is_due && cursor.is_loose && cursor.route != LISTED {
                true => self.after_by_bounds(solver, cursor),
                false => self.after(solver.heap, cursor),
            };
            let Some(next) = next else { return Sought::Exhausted };
            cursor = next;
        }
        Sought::Paused(cursor)
    }

    /// [`Self::after`], which changes to an ordered index if that has become the cheaper way.
    #[cold]
    fn after_by_bounds(self, solver: &mut Solver<'_>, cursor: Cursor) -> Option<Cursor> {
        let segment = &self.storage.layers[cursor.layer].segment;
        let runs = segment.within_bounds(self.key(solver.heap)?, solver, self.columns);
        let heap = &mut *solver.heap;
        let Some(runs) = runs.filter(|runs| total(runs) <= cursor.misses as usize) else {
            return self.after(heap, cursor);
        };
        let mut rows = runs.concat();
        rows.retain(|&row| row > cursor.position);
        if rows.is_empty() {
            return self.in_later_layers(heap, cursor);
        }
        sorting::sort(&mut rows);
        let first = heap.allocate(rows.len());
        for (cell, &row) in (first..).zip(&rows) {
            heap.set_cell(cell, Word::from_bits(row.into()));
        }
        let last = (first + rows.len() - 1) as u32;
        Some(Cursor { position: first as u32, last, route: LISTED, ..cursor })
    }

    pub fn is_removed(self, cursor: Cursor) -> bool {
        self.storage.layers[cursor.layer].removed.contains(cursor.position)
    }

    /// False only if the row cannot match.
    fn fits(self, solver: &Solver<'_>, rows: &Rows, row: u32) -> bool {
        let heap = &*solver.heap;
        let terms = &heap.reader().cells[self.columns.fields()];
        let cells = rows.cells(row);
        terms.iter().zip(cells).enumerate().all(|(column, (&term, &cell))| {
            let term = heap.walk(term);
            // Equal large values of one segment have one number.
            let agrees = |(&other, &held): (&Word, &Word)| held == cell || heap.walk(other) != term;
            let (reader, value) = rows.value(cell);
            may_unify(solver, term, reader, value, COMPARED_DEPTH)
                && terms[..column].iter().zip(cells).all(|pair| !term.is_variable() || agrees(pair))
        })
    }

    #[inline(always)]
    pub fn unify(self, heap: &mut Heap, cursor: Cursor) -> bool {
        self.storage.layers[cursor.layer].segment.rows.unify(heap, cursor.row(heap), self.columns)
    }

    /// At least as many rows as match, and seldom many more.
    pub fn count(self, solver: &Solver<'_>) -> usize {
        let heap = &*solver.heap;
        let Some(key) = self.key(heap) else { return 0 };
        let count_in = |layer: &Layer| {
            let segment = &layer.segment;
            let found = segment.candidates(&key, heap.reader(), self.columns)?;
            let count = segment.count(found).min(layer.len());
            let bounded = (found.is_loose && count > MISSES_IN_A_STEP)
                .then(|| segment.within_bounds(key, solver, self.columns));
            let count = count as usize;
            Some(bounded.flatten().map_or(count, |runs| total(&runs).min(count)))
        };
        self.storage.layers.iter().filter_map(count_in).sum()
    }
}

/// False only if `term` cannot take `value`, which `reader` reads.
fn may_unify(solver: &Solver<'_>, term: Word, reader: Reader<'_>, value: Word, depth: u32) -> bool {
    let heap = &*solver.heap;
    match Domain::resolve(heap, term) {
        (_, Some(domain)) if domain.has_variants() => {
            value.variant().is_none_or(|position| domain.contains(heap, position as i128))
        }
        (_, Some(domain)) => rank(reader, value).is_none_or(|rank| domain.contains(heap, rank)),
        (term, _) if term.is_compound() => {
            let mut fields = term.fields().zip(value.cell()..);
            term.functor() == value.functor()
                && (depth == 0
                    || fields.all(|(cell, field)| {
                        may_unify(solver, heap.cell(cell), reader, reader.cells[field], depth - 1)
                    }))
        }
        (term, _) if term.is_variable() && term.is_constrained() => {
            is_in_bounds(solver, term, reader, value)
        }
        (term, _) => term == value || !is_small(term),
    }
}

#[inline(never)]
fn is_in_bounds(solver: &Solver<'_>, unknown: Word, reader: Reader<'_>, value: Word) -> bool {
    let mut bounds = solver.stated_bounds(unknown).peekable();
    bounds.peek().is_none()
        || Value::read(reader, value).is_some_and(|value| bounds.all(|bound| bound.admits(&value)))
}
