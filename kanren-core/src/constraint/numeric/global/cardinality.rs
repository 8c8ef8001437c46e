//! How many items have each of some values, in one pass over them all.

use super::Global;
use super::counting::Tally;
use crate::collecting::CollectVec;
use crate::constraint::numeric::{Domain, Ranges, Solver};
use crate::sorting;
use crate::word::Word;

impl Solver<'_> {
    /// Posts that each of the known `values` is among `items` as often as its total says.
    pub fn post_cardinality(
        &mut self,
        items: &[Word],
        values: &[Word],
        totals: &[Word],
    ) -> Option<()> {
        let mut counted = Vec::with_capacity(values.len());
        for (&value, &total) in values.iter().zip(totals) {
            counted.push((self.bounds(value)?.0, total));
        }
        sorting::sort_by_key(&mut counted, |&(value, _)| value);
        for pair in counted.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            self.heap.unify(pair[0].1, pair[1].1).then_some(())?;
        }
        counted.dedup_by_key(|&mut (value, _)| value);
        let mut terms = [&[Word::small_integer(items.len() as i64)], items].concat();
        for &(value, total) in &counted {
            terms.extend([self.heap.integer(value.into()), total]);
        }
        self.post_global(Global::Cardinality, &terms);

        // The counts alone would not see that they compete for the same items.
        let values = Ranges::of_values(counted.iter().map(|&(value, _)| value));
        let totals: Vec<Word> = counted.iter().map(|&(_, total)| total).collect_vec();
        let holds = if items.iter().all(|&item| self.ranges(item).is_within(&values)) {
            self.post_total(&totals, Word::small_integer(items.len() as i64))
        } else {
            self.post_at_most(&totals, items.len() as i128)
        };
        holds.then_some(())
    }

    pub(super) fn propagate_cardinality(&mut self, terms: &[Word]) -> Option<()> {
        let (length, rest) = terms.split_first()?;
        let (items, pairs) = rest.split_at(length.as_small_integer()? as usize);
        let values: Option<Vec<i128>> = pairs.iter().step_by(2).map(|&it| self.value(it)).collect();
        let values = values?;
        let place = |value: i128| values.partition_point(|&known| known < value);
        let mut sure = vec![0; values.len()];
        // How many more items can have each value than can have the one before it.
        let mut rises = vec![0_isize; values.len() + 1];
        for &item in items {
            match Domain::resolve(self.heap, item) {
                (_, Some(domain)) => domain.for_each_range(self.heap, |min, max| {
                    rises[place(min)] += 1;
                    rises[values.partition_point(|&known| known <= max)] -= 1;
                }),
                (item, _) if item.is_variable() => rises[0] += 1,
                (item, _) => {
                    if let Ok(index) = values.binary_search(&self.value(item)?) {
                        sure[index] += 1;
                    }
                }
            }
        }
        let mut open = 0;
        for (index, &value) in values.iter().enumerate() {
            open += rises[index];
            let tally = Tally { sure: sure[index], open: open as usize };
            self.meet_total(items, value, tally, pairs[2 * index + 1])?;
        }
        Some(())
    }
}
