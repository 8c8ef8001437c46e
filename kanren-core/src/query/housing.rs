//! Where a query keeps its search: in the room of the thread's last one.

use crate::error::Location;
use crate::search::Search;
use crate::spare::{self, Spare};
use std::ops::{Deref, DerefMut};

thread_local!(static SPARE: Spare<Search<'static>> = const { Spare::new(Vec::new()) });

/// Exactly one search. A vector, unlike a box, can pass its room on to another lifetime.
pub(crate) struct Housed<'a>(Vec<Search<'a>>);

impl<'a> Housed<'a> {
    pub fn new(answers_wanted: usize, origin: Location) -> Self {
        let mut room: Vec<Search<'a>> = spare::take(&SPARE);
        room.reserve_exact(1);
        // Unlike `push`, this builds the search in place.
        room.extend(std::iter::once_with(|| Search::new(answers_wanted, origin)));
        Housed(room)
    }
}

impl Drop for Housed<'_> {
    fn drop(&mut self) {
        spare::keep(&SPARE, &mut self.0);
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
