//! The limits of a whole search, which its shards draw on turn by turn.

use crate::error::Error;
use crate::limits::Limits;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub(super) struct Budget {
    max_steps: u64,
    /// The limit, and when it began to count. Some targets have no clock, so only a limit reads it.
    max_time: Option<(Duration, Instant)>,
    max_bytes: usize,
    steps: AtomicU64,
    /// Of the shards that are under way, and of the answers.
    bytes: AtomicUsize,
}

impl Budget {
    /// Starts the clock.
    pub fn new(limits: &Limits) -> Budget {
        Budget {
            max_steps: limits.steps,
            max_time: limits.time.map(|time| (time, Instant::now())),
            max_bytes: limits.memory,
            steps: AtomicU64::new(0),
            bytes: AtomicUsize::new(0),
        }
    }

    /// A budget on the same clock, of which `steps` and no memory have been spent.
    pub fn after(&self, steps: u64) -> Budget {
        Budget { steps: AtomicU64::new(steps), bytes: AtomicUsize::new(0), ..*self }
    }

    /// Sets the limits of a shard that has taken `steps` and been charged for `bytes`, so that it
    /// stops after `turn` more steps, or where the budget ends. Returns whether the turn ends first.
    pub fn lend(&self, limits: &mut Limits, steps: u64, bytes: usize, turn: u64) -> bool {
        let steps_left = self.max_steps.saturating_sub(self.steps.load(Relaxed));
        let bytes_of_others = self.bytes.load(Relaxed) - bytes;
        limits.steps = steps + turn.min(steps_left);
        limits.memory = self.max_bytes.saturating_sub(bytes_of_others);
        limits
            .set_time_left(self.max_time.map(|(time, start)| time.saturating_sub(start.elapsed())));
        turn < steps_left
    }

    pub fn charge_steps(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }

    /// Changes a charge for memory.
    pub fn recharge(&self, before: usize, now: usize) {
        if now >= before {
            self.bytes.fetch_add(now - before, Relaxed);
        } else {
            let total = self.bytes.fetch_sub(before - now, Relaxed);
            debug_assert!(total >= before, "only what was charged is given back");
        }
    }

    /// Charges for an answer, which is kept to the end.
    pub fn keep(&self, bytes: usize) -> Result<(), Error> {
        if self.bytes.fetch_add(bytes, Relaxed) + bytes > self.max_bytes {
            return Err(Error::MemoryLimit {
                limit: self.max_bytes,
                busiest: Vec::new(),
                suggests_reordering: false,
                unfinished_table: None,
            });
        }
        Ok(())
    }

    /// The error with the limit that the user set, in place of what was lent.
    pub fn restate(&self, mut error: Error) -> Error {
        match &mut error {
            Error::StepLimit { limit, .. } => *limit = self.max_steps,
            Error::TimeLimit { limit, .. } => {
                *limit = self.max_time.map_or(*limit, |(time, _)| time)
            }
            Error::MemoryLimit { limit, .. } => *limit = self.max_bytes,
            _ => {}
        }
        error
    }
}
