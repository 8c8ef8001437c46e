//! Keeps a traversal linear on terms that share their parts.

use rustc_hash::FxHashSet;
use std::hash::Hash;

/// The visits before the first sample, and between later ones.
const FIRST_UNRECORDED: usize = 1 << 10;
const BETWEEN_SAMPLES: usize = 61;
const UNRECORDED_IN_HURRY: usize = 1 << 7;

/// A term of `n` cells can unfold to a tree of `2^n` nodes, but remembering every visit would slow
/// the many terms that do not. So a long traversal remembers a sample of its visits, and all of them
/// for as long as most turn out to be repeats.
pub(crate) struct Revisits<K> {
    unrecorded: usize,
    seen: Option<FxHashSet<K>>,
    repeats: usize,
    /// How many more visits may go unrecorded. More visits than cells must be repeats.
    spare: usize,
}

impl<K: Eq + Hash> Revisits<K> {
    #[inline]
    pub fn new(cells: usize) -> Self {
        Revisits { unrecorded: cells.min(FIRST_UNRECORDED), seen: None, repeats: 0, spare: cells }
    }

    /// Makes it soon remember every visit, since a repeat has come to cost more than its reading.
    #[inline]
    pub fn hurry(&mut self) {
        self.unrecorded = self.unrecorded.min(UNRECORDED_IN_HURRY);
        self.spare = 0;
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
        let seen = self.seen.get_or_insert_default();
        let is_new = seen.insert(key);
        self.repeats += usize::from(!is_new);
        if self.repeats < seen.len() {
            self.unrecorded = BETWEEN_SAMPLES.min(self.spare);
            self.spare -= self.unrecorded;
        }
        is_new
    }
}
