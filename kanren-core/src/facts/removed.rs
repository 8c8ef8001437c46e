//! The rows of a shared segment that one table has removed.

use std::sync::Arc;

const FAN: usize = 32;
const LEAF_ROWS: usize = FAN * u64::BITS as usize;

type Leaf = [u64; FAN];
type Branch = [Option<Arc<Leaf>>; FAN];

/// A set of bits in a shallow tree. A clone shares the nodes, and a change copies one path.
#[derive(Clone, Default)]
pub(super) struct Removed {
    branches: Vec<Option<Arc<Branch>>>,
    len: u32,
}

/// The branch, leaf, word and bit of a row.
#[inline(always)]
fn address(row: u32) -> (usize, usize, usize, u64) {
    let row = row as usize;
    (row / LEAF_ROWS / FAN, row / LEAF_ROWS % FAN, row % LEAF_ROWS / 64, 1 << (row % 64))
}

impl Removed {
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(&self, row: u32) -> bool {
        let (branch, leaf, word, bit) = address(row);
        let Some(Some(branch)) = self.branches.get(branch) else { return false };
        branch[leaf].as_ref().is_some_and(|leaf| leaf[word] & bit != 0)
    }

    pub fn insert(&mut self, row: u32) {
        debug_assert!(!self.contains(row), "a row is removed once");
        let (branch, leaf, word, bit) = address(row);
        self.branches.resize(self.branches.len().max(branch + 1), None);
        let branch = Arc::make_mut(self.branches[branch].get_or_insert_default());
        Arc::make_mut(branch[leaf].get_or_insert_default())[word] |= bit;
        self.len += 1;
    }
}
