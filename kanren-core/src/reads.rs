//! Which facts a piece of work has read, so that its result is used again only while they are the
//! same.
//!
//! Rust code in a goal can read facts with no machine at hand, so the record belongs to the thread.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicU64, Ordering};

/// The rows of a table of facts at one time. Clones share it until one of them changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Version(u64);

impl Version {
    /// Stands for whatever cannot be told to be the same in another query.
    pub const UNTRACKED: Version = Version(0);
    const STRATEGIES: u64 = 4;

    /// One that nothing has had before.
    pub fn new() -> Version {
        static NEXT: AtomicU64 = AtomicU64::new(1 + Version::STRATEGIES);
        Version(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// Stands for the order of a search, which is read by the goals that depend on that.
    pub fn of_strategy(takes_turns: bool, reorders: bool) -> Version {
        Version(1 + u64::from(takes_turns) + 2 * u64::from(reorders))
    }

    pub fn number(self) -> u64 {
        self.0
    }
}

thread_local! {
    static IS_RECORDING: Cell<bool> = const { Cell::new(false) };
    /// One for each [`Recording`], since a goal can run a query of its own.
    static RECORDS: RefCell<Vec<Vec<Version>>> = const { RefCell::new(Vec::new()) };
    static LISTED: RefCell<Option<Vec<Version>>> = const { RefCell::new(None) };
}

/// Says that the running code depends on `version`.
#[inline(always)]
pub(crate) fn note(version: Version) {
    if IS_RECORDING.get() {
        record(version);
    }
}

#[inline(never)]
fn record(version: Version) {
    RECORDS.with_borrow_mut(|records| records.iter_mut().for_each(|record| add(record, version)));
}

/// Adds `version` to a set, which is in rising order.
pub(crate) fn add(set: &mut Vec<Version>, version: Version) {
    if let Err(place) = set.binary_search(&version) {
        set.insert(place, version);
    }
}

/// While it lives, what this thread reads is recorded.
pub(crate) struct Recording(());

impl Recording {
    pub fn start() -> Recording {
        RECORDS.with_borrow_mut(|records| records.push(Vec::new()));
        IS_RECORDING.set(true);
        Recording(())
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        RECORDS.with_borrow_mut(|records| {
            records.pop();
            IS_RECORDING.set(!records.is_empty());
        });
    }
}

/// Moves what the newest recording has so far into `set`.
pub(crate) fn take(set: &mut Vec<Version>) {
    RECORDS.with_borrow_mut(|records| {
        let recorded = records.last_mut().into_iter().flat_map(|record| record.drain(..));
        recorded.for_each(|version| add(set, version));
    });
}

/// Says that `version` is part of a value that is being hashed.
pub(crate) fn list(version: Version) {
    LISTED.with_borrow_mut(|listed| listed.iter_mut().for_each(|listed| listed.push(version)));
}

/// Appends to `versions` those of the facts that `hash` hashes, in that order.
pub(crate) fn listing(versions: &mut Vec<Version>, hash: impl FnOnce()) {
    struct Restore<'a>(&'a mut Vec<Version>, Option<Vec<Version>>);

    impl Drop for Restore<'_> {
        fn drop(&mut self) {
            *self.0 = LISTED.replace(self.1.take()).unwrap_or_default();
        }
    }

    let outer = LISTED.replace(Some(std::mem::take(versions)));
    let _restore = Restore(versions, outer);
    hash();
}
