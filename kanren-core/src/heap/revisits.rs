//! Keeps a traversal linear on terms that share their parts.

use rustc_hash::FxHashSet;
use std::hash::Hash;

/// A term of `n` cells can unfold to a tree of `2^n` nodes. A traversal that has made more visits
/// than there are cells must be repeating itself, and only from then on pays to remember them.
pub(crate) struct Revisits<K> {
    unrecorded: usize,
    seen: Option<FxHashSet<K>>,
}

impl<K: Eq + Hash> Revisits<K> {
    #[inline]
    pub fn new(cells: usize) -> Self {
        Revisits { unrecorded: cells, seen: None }
    }

    /// False only if `key` has been visited before.
    #[inline]
    pub fn is_new(&mut self, key: K) -> bool {
        if self.unrecorded > 0 {
            self.unrecorded -= 1;
            return true;
        }
        self.record(key)
    }

    #[cold]
    fn record(&mut self, key: K) -> bool {
        self.seen.get_or_insert_default().insert(key)
    }
}
