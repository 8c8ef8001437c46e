//! Measures of memory that many holders share.

use std::cell::Cell;

/// What the allocator and a reference count add to a value.
pub(crate) const ALLOCATION_BYTES: usize = 32;

/// The bytes of a vector that have been written. It keeps them when it shrinks, and has been more
/// than half full, since it grows by doubling.
#[inline]
pub(crate) fn resident<T>(items: &Vec<T>) -> usize {
    items.len().max(items.capacity() / 2) * size_of::<T>()
}

thread_local! {
    /// A goal is made with no query at hand, but never leaves its thread.
    static GOAL_BYTES: Cell<isize> = const { Cell::new(0) };
}

/// Counts a goal that has been made, or with a negative size one that is dropped.
#[inline]
pub(crate) fn count_goal(bytes: isize) {
    GOAL_BYTES.set(GOAL_BYTES.get().wrapping_add(bytes));
}

/// The goals that were made while one query ran, less those that were dropped.
pub(crate) struct GoalMeter {
    held: isize,
    /// The thread's count when the query last started or stopped.
    since: isize,
}

impl GoalMeter {
    pub const EMPTY: GoalMeter = GoalMeter { held: 0, since: 0 };

    #[inline]
    pub fn start(&mut self) {
        self.since = GOAL_BYTES.get();
    }

    #[inline]
    pub fn stop(&mut self) {
        self.held = self.bytes() as isize;
        self.start();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.held + GOAL_BYTES.get() - self.since).max(0) as usize
    }
}
