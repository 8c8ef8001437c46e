//! The one sort of the engine. Each use of std's sorts is compiled anew, at the cost of a module.

use std::cmp::Ordering;

/// The indices below `count` in the order that `compare` gives them. Equal ones keep theirs.
pub(crate) fn sorted_indices(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_unstable_by(|&left, &right| compare(left, right).then(left.cmp(&right)));
    indices
}
