//! Room that a thread keeps from one query for its next.
//!
//! An allocator is slow to give a small query its large parts. It may also return a larger query's
//! pages to the system, and fetching them again can take longer than the search.

use std::cell::Cell;
use std::thread::LocalKey;

/// The most that is kept of one kind.
const MOST_BYTES: usize = 2 << 20;

/// An empty vector, kept for its capacity. No limit may count that, since earlier queries set it.
pub(crate) type Spare<T> = Cell<Vec<T>>;

/// Makes room for `more` items. Room that is not written costs no memory, but a move does, so a
/// vector grows eightfold for as long as it is small enough to keep.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    let needed = items.len() + more;
    if needed > items.capacity() {
        let room = needed.saturating_mul(8).min(MOST_BYTES / size_of::<T>());
        items.reserve(room.max(needed) - items.len());
    }
}

#[inline]
pub(crate) fn take<T>(spare: &'static LocalKey<Spare<T>>) -> Vec<T> {
    spare.try_with(Cell::take).unwrap_or_default()
}

/// Empties `used` and keeps its room, unless that is large. `T` is `U` with no borrow.
#[inline]
pub(crate) fn keep<T, U>(spare: &'static LocalKey<Spare<T>>, used: &mut Vec<U>) {
    if (1..=MOST_BYTES / size_of::<U>()).contains(&used.capacity()) {
        used.clear();
        // `collect` reuses the room.
        let room = std::mem::take(used).into_iter().map(|_| unreachable!("it is empty")).collect();
        // This fails only while the thread is ending.
        _ = spare.try_with(|spare| spare.set(room));
    }
}
