//! The tasks of a resource, as their bounds show them.

use super::require;
use crate::constraint::numeric::{INFINITY, Solver};
use crate::error::Error;
use crate::word::Word;

/// Times and amounts are below this in magnitude, so that no sum of them overflows.
const LARGEST: i128 = 1 << 96;

/// A task at its least length, which is above 0.
#[derive(Clone, Copy)]
pub(super) struct Task {
    /// Its place in the constraint's lists.
    pub position: usize,
    pub earliest_start: i128,
    pub latest_end: i128,
    pub length: i128,
}

impl Task {
    #[inline(always)]
    pub fn earliest_end(&self) -> i128 {
        self.earliest_start + self.length
    }

    #[inline(always)]
    pub fn latest_start(&self) -> i128 {
        self.latest_end - self.length
    }

    /// The task with time running backwards, so that a rule for starts serves for ends.
    pub fn mirror(&mut self) {
        (self.earliest_start, self.latest_end) = (-self.latest_end, -self.earliest_start);
    }
}

impl Solver<'_> {
    /// Those that take time. One whose start is still without bounds is left out.
    pub(super) fn tasks(&mut self, starts: &[Word], lengths: &[Word]) -> Option<Vec<Task>> {
        let mut tasks = Vec::with_capacity(starts.len());
        for (position, (&start, &length)) in starts.iter().zip(lengths).enumerate() {
            let length = self.least_amount(length)?;
            let (min, max) = self.bounds(start)?;
            if min >= LARGEST || max <= -LARGEST {
                self.raise(Error::Overflow);
                return None;
            }
            if length > 0 && -LARGEST < min && max < LARGEST {
                tasks.push(Task {
                    position,
                    earliest_start: min,
                    latest_end: max + length,
                    length,
                });
            }
        }
        Some(tasks)
    }

    #[inline]
    pub(super) fn least_amount(&mut self, amount: Word) -> Option<i128> {
        let least = self.bounds(amount)?.0;
        self.checked(Some(least).filter(|&least| least < LARGEST))
    }

    /// Has a task, which may be mirrored, start no earlier than `time`.
    pub(super) fn delay(
        &mut self,
        start: Word,
        task: &Task,
        time: i128,
        is_mirrored: bool,
    ) -> Option<()> {
        require(match is_mirrored {
            _ if time <= task.earliest_start => true,
            false => self.narrow(start, time, INFINITY),
            true => self.narrow(start, -INFINITY, -time - task.length),
        })
    }
}
