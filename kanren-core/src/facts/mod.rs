//! Tables of facts, built at run time and called like relations.

mod storage;

use crate::control;
use crate::goal::{BoxedGoal, Goal, Parameters, fail, working};
use crate::logic::{Handle, Logic, MOST_PARAMETERS};
use crate::machine::{Definition, Flow, Machine, Sighting};
use crate::word::{Functor, Word};
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;
use storage::{END, Storage};

static LOOK_UP: Definition = Definition::look_up("look-ups in facts");

/// The label of a look-up that was put off, and is now due.
const CHOSEN: u32 = 2;

type Callable<T> = <<T as Logic>::Columns as Parameters>::Callable<BoxedGoal<'static>>;

/// A set of rows that is called like a relation: `edges(a, b)` if its rows are tuples, and
/// `people(Person { name, .. })` if they are of any other type.
///
/// A call is answered from an index on whichever columns it has values for. An index is built the
/// first time that it is needed, and kept up to date. Rows come in the order they were added.
///
/// A clone shares the rows and the indexes, also with other threads. Changing a table that is
/// shared copies it first, so a query never sees a change.
pub struct Facts<T: Logic> {
    storage: Arc<Storage>,
    call: Box<Callable<T>>,
}

impl<T: Logic> Facts<T> {
    /// A table with no rows.
    pub fn new() -> Self {
        Facts::of(Arc::new(Storage::new::<T>()))
    }

    fn of(storage: Arc<Storage>) -> Self {
        let shared = Arc::clone(&storage);
        Facts {
            storage,
            call: T::Columns::callable(move |terms| look_up::<T>(Arc::clone(&shared), terms)),
        }
    }

    fn change<R>(&mut self, change: impl FnOnce(&mut Storage) -> R) -> R {
        // The callable holds the storage too, and would make it look shared.
        self.call = T::Columns::callable(|_| fail().boxed());
        let result = change(Arc::make_mut(&mut self.storage));
        *self = Facts::of(Arc::clone(&self.storage));
        result
    }

    /// Adds a row, and returns whether it is new.
    pub fn insert(&mut self, row: T) -> bool {
        self.change(|storage| storage.extend([row]) == 1)
    }

    /// Removes a row, and returns whether it was there.
    pub fn remove(&mut self, row: &T) -> bool {
        self.change(|storage| storage.remove(row))
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.storage.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The goal that `terms` are a row. At label 1 its words are the columns that the call has values
/// for, the next candidate, and the terms of the columns.
fn look_up<T: Logic>(storage: Arc<Storage>, terms: &[Handle]) -> BoxedGoal<'static> {
    let (count, mut held) = (terms.len(), [Handle::NONE; MOST_PARAMETERS]);
    held[..count].copy_from_slice(terms);
    working(&LOOK_UP, move |machine, _| {
        let [known, row, columns] = match machine.label() {
            label @ (0 | CHOSEN) => {
                let mut terms = [Word::NONE; MOST_PARAMETERS];
                machine.adopt(&held[..count], &mut terms[..count]);
                let Some(columns) = columns_of(machine, &storage, &terms[..count]) else {
                    return Flow::Fail;
                };
                let (known, row) = storage.first_candidate(machine.store.heap.reader(), columns);
                if machine.is_reordering() && label == 0 && storage.count_from(known, row) > 1 {
                    let unknowns = machine.store.heap.reader().all_variables(columns);
                    return control::put_off_values(
                        machine,
                        CHOSEN,
                        Some(storage.count_from(known, row)),
                        &unknowns,
                    );
                }
                [Word::from_bits(known), Word::from_bits(row.into()), columns]
            }
            _ => machine.words(),
        };
        let row = row.bits() as u32;
        let next = if row == END { END } else { storage.next_candidate(known.bits(), row) };
        if next != END {
            machine.or(1, 1, [known, Word::from_bits(next.into()), columns]);
        }
        let is_found = row != END && storage.unify(&mut machine.store.heap, row, columns);
        if is_found || next == END {
            // A row that is its own one column has been wrapped to look like the others.
            let is_wrapped = storage.functor.is_none();
            machine.observe(|machine| {
                let row = if is_wrapped { machine.field(columns, 0) } else { columns };
                Sighting::Fact { row: (row, T::shape()), is_found }
            });
        }
        if is_found { Flow::Succeed } else { Flow::Fail }
    })
}

/// A compound whose fields are the terms of the columns.
fn columns_of(machine: &mut Machine<'_>, storage: &Storage, terms: &[Word]) -> Option<Word> {
    match storage.functor {
        Some(functor) if !storage.is_tuple => machine.open(terms[0], functor),
        _ => Some(machine.store.heap.compound(Functor::pack(0, terms.len()), terms)),
    }
}

impl<T: Logic> Deref for Facts<T> {
    type Target = Callable<T>;

    fn deref(&self) -> &Callable<T> {
        &self.call
    }
}

impl<T: Logic> Clone for Facts<T> {
    fn clone(&self) -> Self {
        Facts::of(Arc::clone(&self.storage))
    }
}

impl<T: Logic> Default for Facts<T> {
    fn default() -> Self {
        Facts::new()
    }
}

impl<T: Logic> Extend<T> for Facts<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, rows: I) {
        self.change(|storage| storage.extend(rows));
    }
}

impl<T: Logic> FromIterator<T> for Facts<T> {
    fn from_iter<I: IntoIterator<Item = T>>(rows: I) -> Self {
        let mut facts = Self::new();
        facts.extend(rows);
        facts
    }
}

impl<T: Logic> fmt::Debug for Facts<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Facts").field("rows", &self.len()).finish_non_exhaustive()
    }
}
