//! How much a query may spend.

use crate::error::{Error, Share};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The memory limit of a query that sets none: 1 GiB.
pub const DEFAULT_MAX_MEMORY: usize = 1 << 30;

/// Stops queries from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    pub fn new() -> CancelToken {
        CancelToken::default()
    }

    /// Makes every query that watches this token stop with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub(crate) struct Limits {
    pub steps: u64,
    pub time: Option<Duration>,
    pub memory: usize,
    pub cancel: Option<CancelToken>,
    time_spent: Duration,
    /// Set while the query searches under a time limit.
    running_since: Option<Instant>,
}

impl Limits {
    #[inline]
    pub const fn new() -> Limits {
        Limits {
            steps: u64::MAX,
            time: None,
            memory: DEFAULT_MAX_MEMORY,
            cancel: None,
            time_spent: Duration::ZERO,
            running_since: None,
        }
    }

    #[inline]
    pub fn start_clock(&mut self) {
        self.running_since = self.time.map(|_| Instant::now());
    }

    #[inline]
    pub fn stop_clock(&mut self) {
        if let Some(start) = self.running_since.take() {
            self.time_spent += start.elapsed();
        }
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }

    /// The number of steps to take before the next check, or the limit that has been reached.
    pub fn allow(
        &self,
        steps: u64,
        bytes: usize,
        busiest: impl FnOnce() -> Vec<Share>,
    ) -> Result<u64, Error> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if steps >= self.steps {
            return Err(Error::StepLimit { limit: self.steps, busiest: busiest() });
        }
        if bytes > self.memory {
            return Err(Error::MemoryLimit { limit: self.memory, busiest: busiest() });
        }
        if let (Some(limit), Some(start)) = (self.time, self.running_since)
            && self.time_spent + start.elapsed() >= limit
        {
            return Err(Error::TimeLimit { limit, busiest: busiest() });
        }
        // One step can be slow, as when it unifies two huge terms. And each check samples the
        // running relation, so they must be many before a step limit, and keep time with no loop.
        let most = if self.time.is_some() || self.cancel.is_some() { 32 } else { 1024 };
        let interval = most.min(self.steps / 128 + 1);
        let jitter = ((steps.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) * interval) >> 32;
        Ok((interval + jitter).min(self.steps - steps))
    }
}
