//! Estimates which relations take a query's steps, from the task at each check of the limits.

use crate::error::Share;
use crate::machine::Definition;

#[derive(Default)]
pub(super) struct Profile {
    /// The steps that each relation has been charged with.
    charged: Vec<(&'static Definition, u64)>,
    latest: Option<&'static Definition>,
    steps: u64,
}

impl Profile {
    #[inline]
    pub fn notice(&mut self, relation: Option<&'static Definition>) {
        self.latest = relation.or(self.latest);
    }

    /// Charges the steps since the last sample to `relation`, or if the machine's own code is
    /// running, to the relation that was seen last.
    #[inline]
    pub fn sample(&mut self, relation: Option<&'static Definition>, steps: u64) {
        self.notice(relation);
        let Some(relation) = self.latest else { return };
        let taken = steps - std::mem::replace(&mut self.steps, steps);
        let is_same =
            |known: &Definition| (known.location, known.name) == (relation.location, relation.name);
        match self
            .charged
            .iter_mut()
            .find(|(known, _)| std::ptr::eq(*known, relation) || is_same(known))
        {
            Some((_, charged)) => *charged += taken,
            None => self.charged.push((relation, taken)),
        }
    }

    pub fn busiest(&self) -> Vec<Share> {
        const MOST: usize = 3;
        let share = |&(relation, steps): &(&Definition, u64)| Share {
            relation: relation.name,
            location: relation.location,
            percent: (u128::from(steps) * 100 / u128::from(self.steps.max(1))) as u8,
        };
        let mut shares: Vec<Share> =
            self.charged.iter().map(share).filter(|share| share.percent > 0).collect();
        shares.sort_by_key(|share| std::cmp::Reverse(share.percent));
        shares.truncate(MOST);
        shares
    }
}
