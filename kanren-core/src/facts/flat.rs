//! The commonest look-up, as straight code: a few columns, each a small value or an unknown of its
//! own without constraints. Every candidate then matches, and the terms fit in the task.

use super::look_up::report;
use super::pattern::Pattern;
use super::segment::ON_COLUMNS;
use super::storage::{Layer, Storage};
use super::values::{SEED, is_small, mix};
use crate::control::tables::Projection;
use crate::machine::{Flow, Machine};
use crate::word::{Sort, Word};

/// The label at which the words are a [`Position`] and the walked terms.
pub(super) const FLAT: u32 = 4;

/// The most columns that it serves.
const MOST_COLUMNS: usize = 4;
const _: () = assert!(1 << MOST_COLUMNS <= ON_COLUMNS.end - ON_COLUMNS.start);

/// In place of an index, for a call that knows nothing.
const EVERY_ROW: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct Position {
    layer: usize,
    index: u8,
    row: u32,
}

impl Position {
    #[inline(always)]
    fn to_word(self) -> Word {
        let place = (self.layer as i64) << 8 | i64::from(self.index);
        Word::small_integer(place << 32 | i64::from(self.row))
    }

    #[inline(always)]
    fn from_word(word: Word) -> Position {
        let bits = word.bits() >> 2;
        Position { layer: (bits >> 40) as usize, index: (bits >> 32) as u8, row: bits as u32 }
    }
}

/// Starts the look-up of the walked `terms`, unless it is not of this kind.
#[inline(always)]
pub(super) fn start<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: [Word; N],
) -> Option<Flow> {
    const { assert!(N <= MOST_COLUMNS) };
    for (column, &term) in terms.iter().enumerate() {
        let is_free = || !term.is_constrained() && !terms[..column].contains(&term);
        if !(if term.is_variable() { is_free() } else { is_small(term) }) {
            return None;
        }
    }
    Some(match first_from(storage, &terms, 0) {
        Some(position) => give_or_project(machine, storage, terms, position),
        None => conclude(machine, storage, terms, false),
    })
}

#[inline(always)]
pub(super) fn resume<const N: usize>(machine: &mut Machine<'_>, storage: &Storage) -> Flow {
    let terms = Word::array::<N>(&machine.task.words[1..=N]);
    give_or_project(machine, storage, terms, Position::from_word(machine.word(0)))
}

#[inline(always)]
fn give_or_project<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: [Word; N],
    position: Position,
) -> Flow {
    match Projection::of_branch(machine, &terms) {
        Some(projection) => project(machine, storage, terms, position, &projection),
        None => give(machine, storage, terms, position),
    }
}

/// The first candidate in the layers from `first` on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn first_from<const N: usize>(
    storage: &Storage,
    terms: &[Word; N],
    first: usize,
) -> Option<Position> {
    let mut hash = SEED;
    for term in terms.iter().filter(|term| !term.is_variable()) {
        hash = mix(hash, term.bits());
    }
    let pattern = Pattern::of_columns(terms);
    for (place, layer) in storage.layers.iter().enumerate().skip(first) {
        let rows = &layer.segment.rows;
        let mut position = Position { layer: place, index: EVERY_ROW, row: 0 };
        if pattern != Pattern::NOTHING {
            // There is room for an index on every set of so few columns.
            let (place, index) = layer.segment.index_for(pattern)?;
            let is_ring = |row| {
                let cells = rows.array::<N>(row);
                (0..N).all(|column| terms[column].is_variable() || terms[column] == cells[column])
                    || index.has_hash(rows, row, hash)
            };
            let Some(last) = index.probe(hash, is_ring).0 else { continue };
            position = Position { index: place as u8, row: index.after(last), ..position };
        }
        if !layer.removed.contains(position.row) {
            return Some(position);
        }
        if let Some(position) = after(layer, position) {
            return Some(position);
        }
    }
    None
}

/// The next candidate in the same layer.
#[cfg_attr(not(debug_assertions), inline(always))]
fn after(layer: &Layer, mut position: Position) -> Option<Position> {
    let index = (position.index != EVERY_ROW).then_some(position.index.into());
    loop {
        let row = layer.segment.after(index, position.row);
        if row <= position.row || row == layer.segment.rows.len() {
            return None;
        }
        position.row = row;
        if !layer.removed.contains(row) {
            return Some(position);
        }
    }
}

#[inline(never)]
fn in_later_layers<const N: usize>(
    storage: &Storage,
    terms: &[Word; N],
    layer: usize,
) -> Option<Position> {
    first_from(storage, terms, layer + 1)
}

#[inline(always)]
fn next_after<const N: usize>(
    storage: &Storage,
    terms: &[Word; N],
    position: Position,
) -> Option<Position> {
    let next = after(&storage.layers[position.layer], position);
    if next.is_none() && position.layer + 1 < storage.layers.len() {
        return in_later_layers(storage, terms, position.layer);
    }
    next
}

/// Gives the rows from `first` on straight to the table that the branch answers, while they are small.
#[inline(never)]
fn project<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: [Word; N],
    first: Position,
    projection: &Projection,
) -> Flow {
    let mut next = Some(first);
    projection.add(
        machine,
        #[inline(always)]
        || {
            let position = next?;
            let cells = storage.layers[position.layer].segment.rows.array::<N>(position.row);
            let fits = |column: usize| match terms[column] {
                known if !known.is_variable() => known == cells[column],
                _ => cells[column].payload(Sort::Unknown).is_none(),
            };
            (0..N).all(fits).then(|| {
                next = next_after(storage, &terms, position);
                cells
            })
        },
    );
    next.map_or(Flow::Fail, |position| give(machine, storage, terms, position))
}

/// Unifies `terms` with the row at `position`, and leaves a choice if there is another.
#[cfg_attr(not(debug_assertions), inline(always))]
fn give<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: [Word; N],
    position: Position,
) -> Flow {
    let layer = &storage.layers[position.layer];
    if let Some(next) = next_after(storage, &terms, position) {
        let mut words = [next.to_word(); 6];
        words[1..=N].copy_from_slice(&terms);
        machine.or(FLAT, 1, words);
    }
    let rows = &layer.segment.rows;
    let cells = rows.array::<N>(position.row);
    let heap = &mut machine.store.heap;
    let mut is_found = true;
    for column in 0..N {
        match terms[column] {
            known if !known.is_variable() => is_found &= known == cells[column],
            unknown => {
                let value = rows.paste(heap, cells[column]);
                heap.bind(unknown, value);
            }
        }
    }
    conclude(machine, storage, terms, is_found)
}

#[inline(always)]
fn conclude<const N: usize>(
    machine: &mut Machine<'_>,
    storage: &Storage,
    terms: [Word; N],
    is_found: bool,
) -> Flow {
    if machine.watch.is_some() {
        let columns = machine.store.heap.compound(storage.functor, &terms);
        return report(machine, storage, columns, is_found);
    }
    if is_found { Flow::Succeed } else { Flow::Fail }
}
