//! How many items have a value, and whether a term has one of some values.

use super::require;
use crate::collecting::CollectVec;
use crate::constraint::numeric::reified::known_truth;
use crate::constraint::numeric::{Domain, INFINITY, Ranges, Solver};
use crate::word::Word;

/// An unknown value with more candidates than this is not tested against the total.
const MOST_CANDIDATES: u128 = 64;

/// How many items have a value, and how many more could.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub sure: usize,
    pub open: usize,
}

impl Solver<'_> {
    pub(super) fn propagate_count(&mut self, terms: &[Word]) -> Option<()> {
        let [ref items @ .., value, total] = *terms else { return None };
        if self.heap.walk(value).is_variable() {
            return self.count_unknown(items, value, total);
        }
        let value = self.bounds(value)?.0;
        let tally = self.tally(items, value)?;
        self.meet_total(items, value, tally, total)
    }

    /// Narrows `total` to a tally, and then the items if it leaves them no choice.
    #[inline(always)]
    pub(super) fn meet_total(
        &mut self,
        items: &[Word],
        value: i128,
        tally: Tally,
        total: Word,
    ) -> Option<()> {
        let sure = tally.sure as i128;
        let open = tally.open as i128;
        let (least, most) = self.bounds(total)?;
        require((sure <= least && most <= sure + open) || self.narrow(total, sure, sure + open))?;
        if open == 0 || (sure < most && least < sure + open) {
            return Some(());
        }
        for &item in items {
            // One that has been bound since the tally wakes this constraint again.
            if self.heap.walk(item).is_variable() && self.admits(item, value) {
                require(match sure == most {
                    true => self.remove(item, value),
                    false => self.narrow(item, value, value),
                })?;
            }
        }
        Some(())
    }

    fn count_unknown(&mut self, items: &[Word], value: Word, total: Word) -> Option<()> {
        let candidates = self.ranges(value);
        if candidates.size() > MOST_CANDIDATES {
            return self.count_among_many(items, value, total);
        }
        let (least, most) = self.bounds(total)?;
        let mut kept = Ranges::default();
        let mut totals = (INFINITY, 0);
        for candidate in candidates.values() {
            let tally = self.tally(items, candidate)?;
            let sure = tally.sure as i128;
            let open = tally.open as i128;
            if sure <= most && least <= sure + open {
                kept.push((candidate, candidate));
                totals = (totals.0.min(sure), totals.1.max(sure + open));
            }
        }
        self.state.workspace().spend(items.len() * candidates.size() as usize);
        require(self.restrict(value, &kept) && self.narrow(total, totals.0, totals.1))
    }

    fn count_among_many(&mut self, items: &[Word], value: Word, total: Word) -> Option<()> {
        let variable = self.heap.walk(value);
        let sure = items.iter().filter(|&&item| self.heap.walk(item) == variable).count();
        require(self.narrow(total, sure as i128, items.len() as i128))?;
        let (least, most) = self.bounds(total)?;
        if least > 0 {
            let held = items.iter().flat_map(|&item| self.ranges(item).0).collect_vec();
            require(self.restrict(value, &Ranges::union(&held)))?;
        }
        if most == 0 {
            for &item in items {
                let (min, max) = self.bounds(item)?;
                require(min != max || self.remove(value, min))?;
            }
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn tally(&mut self, items: &[Word], value: i128) -> Option<Tally> {
        let mut tally = Tally::default();
        for &item in items {
            match Domain::resolve(self.heap, item) {
                (_, Some(domain)) => tally.open += usize::from(domain.contains(self.heap, value)),
                (item, _) if item.is_variable() => tally.open += 1,
                (item, _) => tally.sure += usize::from(self.value(item)? == value),
            }
        }
        Some(tally)
    }

    pub(super) fn propagate_among(&mut self, terms: &[Word]) -> Option<()> {
        let [ref values @ .., term, truth] = *terms else { return None };
        let values: Option<Vec<_>> = values.iter().map(|&value| self.bounds(value)).collect();
        let values = Ranges::union(&values?);
        require(match known_truth(self.heap, truth) {
            Some(true) => self.restrict(term, &values),
            Some(false) => self.restrict(term, &values.complement()),
            None if self.ranges(term).is_within(&values) => self.set_truth(truth, true),
            None => self.ranges(term).meets(&values) || self.set_truth(truth, false),
        })
    }
}
