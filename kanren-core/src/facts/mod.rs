//! Tables of facts, built at run time and called like relations.

mod cursor;
mod drawing;
mod flat;
mod hashed;
mod iter;
mod look_up;
mod ordered;
mod pattern;
mod removed;
mod rows;
mod segment;
#[cfg(feature = "serde")]
mod serialize;
mod storage;
mod values;

use crate::goal::{BoxedGoal, Parameters};
use crate::heap::Heap;
use crate::logic::Logic;
use crate::reads;
use iter::Iter;
use look_up::look_up;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};
use storage::Storage;

type Callable<T> = <<T as Logic>::Columns as Parameters>::Callable<BoxedGoal<'static>>;

/// A set of rows that is called like a relation: `edges(a, b)` if its rows are tuples, and
/// `people(Person { name, .. })` if they are of any other type.
///
/// A call is answered from an index on whichever parts it has values or bounds for. An index is built
/// the first time that it is needed, and kept up to date. Rows come in the order they were added.
///
/// A clone shares the rows and the indexes, also with other threads. It never sees a later change,
/// and nor does a query. The change does not copy the table.
pub struct Facts<T: Logic> {
    storage: Arc<Storage>,
    /// Made at the first call, so that cloning and changing need not allocate one.
    call: OnceLock<Box<Callable<T>>>,
}

impl<T: Logic> Facts<T> {
    /// A table with no rows.
    pub fn new() -> Self {
        Facts { storage: Arc::new(Storage::new::<T>()), call: OnceLock::new() }
    }

    fn read(&self) -> &Storage {
        self.storage.note_read();
        &self.storage
    }

    fn change(&mut self) -> &mut Arc<Storage> {
        self.storage.note_read();
        // The callable holds the storage as it is, and makes it look shared.
        self.call.take();
        &mut self.storage
    }

    /// Returns how many of the rows are new.
    fn add(&mut self, mut rows: impl Iterator<Item = T>) -> usize {
        Storage::extend(self.change(), &mut |storage, heap| {
            Some(storage.encode(heap, &rows.next()?))
        })
    }

    /// Adds a row, and returns whether it is new.
    pub fn insert(&mut self, row: T) -> bool {
        self.add(std::iter::once(row)) == 1
    }

    /// Removes a row, and returns whether it was there.
    pub fn remove(&mut self, row: &T) -> bool {
        let storage = self.change();
        let heap = &mut Heap::new();
        let columns = storage.encode(heap, row);
        Storage::remove(storage, heap, columns)
    }

    /// Whether it has this row.
    pub fn contains(&self, row: &T) -> bool {
        let storage = self.read();
        let heap = &mut Heap::new();
        let columns = storage.encode(heap, row);
        storage.contains(heap, columns)
    }

    /// The rows as values, in the order in which they were added.
    pub fn iter(&self) -> Iter<'_, T> {
        Iter::new(self.read())
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.read().len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<T: Logic> Deref for Facts<T> {
    type Target = Callable<T>;

    #[inline]
    fn deref(&self) -> &Callable<T> {
        self.call.get_or_init(|| {
            let storage = Arc::clone(&self.storage);
            T::Columns::callable(move |terms| look_up(Arc::clone(&storage), terms))
        })
    }
}

impl<T: Logic> Clone for Facts<T> {
    fn clone(&self) -> Self {
        Facts { storage: Arc::clone(&self.storage), call: OnceLock::new() }
    }
}

/// All tables hash alike. It is there so that a struct which holds tables can derive `Hash`, which
/// [`SharedTables`](crate::SharedTables) needs.
impl<T: Logic> Hash for Facts<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {
        reads::list(self.storage.version);
    }
}

impl<'a, T: Logic> IntoIterator for &'a Facts<T> {
    type Item = T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T: Logic> Default for Facts<T> {
    fn default() -> Self {
        Facts::new()
    }
}

impl<T: Logic> Extend<T> for Facts<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, rows: I) {
        self.add(rows.into_iter());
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
