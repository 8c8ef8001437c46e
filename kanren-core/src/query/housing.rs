//! Where a query keeps its search.
//!
//! A search is too large for an allocator's fast path, which took a third of a small query's time.
//! So each thread keeps the room of its last search, and that search's cells if they were few.

use crate::error::Location;
use crate::search::Search;
use crate::word::Word;
use std::cell::Cell;
use std::mem::take;
use std::ops::{Deref, DerefMut};

const MOST_SPARE_CELLS: usize = 1 << 10;

/// Two empty vectors, kept for their capacity.
struct Spare {
    room: Cell<Vec<Search<'static>>>,
    cells: Cell<Vec<Word>>,
}

thread_local! {
    static SPARE: Spare = const { Spare { room: Cell::new(Vec::new()), cells: Cell::new(Vec::new()) } };
}

/// Exactly one search. A vector, unlike a box, can pass its room on to another lifetime.
pub(crate) struct Housed<'a>(Vec<Search<'a>>);

impl<'a> Housed<'a> {
    pub fn new(answers_wanted: usize, origin: Location) -> Self {
        let mut room: Vec<Search<'a>> =
            SPARE.try_with(|spare| spare.room.take()).unwrap_or_default();
        room.reserve_exact(1);
        // Unlike `push`, this builds the search in place.
        room.extend(std::iter::once_with(|| Search::new(answers_wanted, origin)));
        let cells = SPARE.try_with(|spare| spare.cells.take()).unwrap_or_default();
        let mut housed = Housed(room);
        housed.runner.machine.store.heap.adopt_room(cells);
        housed
    }
}

impl Drop for Housed<'_> {
    fn drop(&mut self) {
        let cells = self.runner.machine.store.heap.take_room(MOST_SPARE_CELLS);
        // These fail only while the thread is ending.
        _ = SPARE.try_with(|spare| spare.cells.set(cells));
        self.0.clear();
        // `collect` reuses the room.
        let room = take(&mut self.0).into_iter().map(|_| unreachable!("it is empty")).collect();
        _ = SPARE.try_with(|spare| spare.room.set(room));
    }
}

impl<'a> Deref for Housed<'a> {
    type Target = Search<'a>;

    #[inline(always)]
    fn deref(&self) -> &Search<'a> {
        &self.0[0]
    }
}

impl DerefMut for Housed<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0[0]
    }
}
