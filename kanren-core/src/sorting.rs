//! Each use of std's sorts is compiled anew, at the cost of a module. In a debug build these share one.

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

/// Sorts items that are alike in every way if they are equal.
pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    #[cfg(not(debug_assertions))]
    items.sort_unstable();
    #[cfg(debug_assertions)]
    arrange(sorted_indices(items.len(), &|left, right| items[left].cmp(&items[right])), items);
}

/// Items with equal keys keep their order.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    #[cfg(not(debug_assertions))]
    items.sort_by_key(key);
    #[cfg(debug_assertions)]
    {
        let compare = |left: usize, right: usize| key(&items[left]).cmp(&key(&items[right]));
        arrange(sorted_indices(items.len(), &compare), items);
    }
}

/// Moves to each place the item that is now at its source, one cycle after another.
pub(crate) fn arrange<T>(mut sources: Vec<usize>, items: &mut [T]) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shared_sort_agrees_with_the_stable_one_of_std() {
        for length in 0..70_usize {
            let mut ours = Vec::from_iter((0..length).map(|at| (at * at * length % 13, !at)));
            let mut expected = ours.clone();
            super::sort_by_key(&mut ours, |item| item.0);
            expected.sort_by_key(|item| item.0);
            assert_eq!(ours, expected);
            super::sort(&mut ours);
            expected.sort();
            assert_eq!(ours, expected);
        }
    }
}
