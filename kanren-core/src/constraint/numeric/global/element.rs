//! An item of a list, by an index that may be unknown.

use super::require;
use crate::constraint::numeric::{Ranges, Solver};
use crate::word::Word;

impl Solver<'_> {
    pub(super) fn propagate_element(&mut self, terms: &[Word]) -> Option<()> {
        let [index, value, ref items @ ..] = *terms else { return None };
        let indices = self.ranges(index);
        let values = self.ranges(value);
        let mut positions = Ranges::default();
        let mut shared = Vec::new();
        for (&item, position) in items.iter().zip(0..).filter(|it| indices.contains(it.1)) {
            let common = self.ranges(item).intersection(&values).0;
            if !common.is_empty() {
                positions.push((position, position));
                shared.extend(common);
            }
        }
        self.state.workspace().spend(4 * shared.len());
        require(self.restrict(index, &positions))?;
        require(match positions.bounds()? {
            (first, last) if first == last => self.heap.unify(items[first as usize], value),
            _ => self.restrict(value, &Ranges::union(&shared)),
        })
    }
}
