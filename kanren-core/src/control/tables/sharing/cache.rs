//! Complete tables that queries and threads share, within a bound on memory.

use super::entry::{Entry, Key};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::fmt;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

/// Each is one more look-up for a call that has no table.
const MOST_FORMS: usize = 16;

/// Tables that outlive their queries. Give it to [`Query::share_tables`](crate::Query::share_tables).
///
/// A table is used again only for equal plain arguments, and while the [`Facts`](crate::Facts) that
/// it has read are unchanged. Clones share the tables, also with other threads.
#[derive(Clone)]
pub struct SharedTables(Arc<RwLock<Cache>>);

/// What the keys of some of a relation's tables are made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Form {
    /// The places of the versions that they have read.
    pub read: u64,
    /// If they answer instances, the arguments that are unknown.
    pub free: u64,
}

pub(super) struct Cache {
    forms: FxHashMap<[usize; 2], Vec<Form>>,
    /// By the hash of their keys. Of two with one hash only the first is kept.
    entries: FxHashMap<u64, Arc<Entry>>,
    /// The hashes, in the order in which their entries are considered for eviction.
    clock: VecDeque<u64>,
    bytes: usize,
    max_bytes: usize,
}

impl SharedTables {
    /// No tables so far. Those that have been used least are dropped to keep within `max_bytes`.
    pub fn new(max_bytes: usize) -> SharedTables {
        SharedTables(Arc::new(RwLock::new(Cache::new(max_bytes))))
    }

    /// The number of tables, with any whose facts have changed and that are not yet dropped.
    pub fn len(&self) -> usize {
        self.read().entries.len()
    }

    /// Whether there are no tables.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the tables hold, apart from what their atoms own.
    pub fn bytes(&self) -> usize {
        self.read().bytes
    }

    /// Drops every table.
    pub fn clear(&self) {
        self.change(|cache| std::mem::replace(cache, Cache::new(cache.max_bytes)));
    }

    pub(super) fn read(&self) -> RwLockReadGuard<'_, Cache> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The result is dropped after the lock, so it can hold atoms, whose destructors are the user's.
    pub(super) fn change<R>(&self, change: impl FnOnce(&mut Cache) -> R) -> R {
        change(&mut self.0.write().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Debug for SharedTables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tables = f.debug_struct("SharedTables");
        tables.field("len", &self.len()).field("bytes", &self.bytes()).finish_non_exhaustive()
    }
}

impl Cache {
    fn new(max_bytes: usize) -> Cache {
        Cache {
            forms: FxHashMap::default(),
            entries: FxHashMap::default(),
            clock: VecDeque::new(),
            bytes: 0,
            max_bytes,
        }
    }

    pub fn max_bytes(&self) -> usize {
        self.max_bytes
    }

    pub fn forms(&self, relation: [usize; 2]) -> &[Form] {
        self.forms.get(&relation).map_or(&[], Vec::as_slice)
    }

    /// The versions to put in the key of a table of this form: those, or more if there are too many.
    pub fn admit(&mut self, relation: [usize; 2], form: Form) -> u64 {
        let forms = self.forms.entry(relation).or_default();
        let covers = |known: &&Form| known.read & form.read == form.read;
        let form = match forms.iter().find(covers) {
            _ if forms.len() < MOST_FORMS || forms.contains(&form) => form,
            Some(&known) => known,
            None => Form { read: u64::MAX, free: 0 },
        };
        if !forms.contains(&form) {
            forms.push(form);
        }
        form.read
    }

    pub fn find(&self, key: &Key) -> Option<&Arc<Entry>> {
        let entry = self.entries.get(&key.hash()).filter(|entry| entry.has_key(key))?;
        // Threads that only read the flag do not take its cache line from each other.
        if !entry.is_used.load(Relaxed) {
            entry.is_used.store(true, Relaxed);
        }
        Some(entry)
    }

    /// Returns the entries that are not kept.
    pub fn insert(&mut self, hash: u64, entry: Arc<Entry>) -> Vec<Arc<Entry>> {
        if entry.bytes > self.max_bytes || self.entries.contains_key(&hash) {
            return vec![entry];
        }
        let mut evicted = Vec::new();
        while entry.bytes > self.max_bytes - self.bytes
            && let Some(oldest) = self.clock.pop_front()
        {
            if self.entries[&oldest].is_used.swap(false, Relaxed) {
                self.clock.push_back(oldest);
            } else if let Some(oldest) = self.entries.remove(&oldest) {
                self.bytes -= oldest.bytes;
                evicted.push(oldest);
            }
        }
        self.bytes += entry.bytes;
        self.clock.push_back(hash);
        self.entries.insert(hash, entry);
        evicted
    }
}
