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
        for (known, charged) in &mut self.charged {
            // A generic relation has a definition for each type.
            if std::ptr::eq(*known, relation) || known.site == relation.site {
                return *charged += taken;
            }
        }
        self.charged.push((relation, taken));
    }

    pub fn busiest(&self) -> Vec<Share> {
        const MOST: usize = 3;
        let mut shares: Vec<Share> = Vec::new();
        for &(relation, steps) in &self.charged {
            let percent = (u128::from(steps) * 100 / u128::from(self.steps.max(1))) as u8;
            if percent > 0 {
                let share =
                    Share { relation: relation.name(), location: relation.location(), percent };
                shares.insert(shares.partition_point(|other| other.percent >= percent), share);
            }
        }
        shares.truncate(MOST);
        shares
    }
}
