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
    /// One that nothing has had before.
    pub fn new() -> Version {
        static NEXT: AtomicU64 = AtomicU64::new(16);
        Version(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

thread_local! {
    static IS_RECORDING: Cell<bool> = const { Cell::new(false) };
    static RECORD: RefCell<Vec<Version>> = const { RefCell::new(Vec::new()) };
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
    RECORD.with_borrow_mut(|record| {
        if !record.contains(&version) {
            record.push(version);
        }
    });
}

/// Says that `version` is part of a value that is being hashed.
pub(crate) fn list(version: Version) {
    LISTED.with_borrow_mut(|listed| listed.iter_mut().for_each(|listed| listed.push(version)));
}
