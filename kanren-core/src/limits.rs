//! How much a query may spend.

use crate::error::{Error, Share};
use crate::footprint::GoalMeter;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The memory limit of a query that sets none: 1 GiB, or 256 MiB on a 32-bit target.
pub const DEFAULT_MAX_MEMORY: usize = if usize::BITS < 64 { 1 << 28 } else { 1 << 30 };

/// The highest memory limit. Vectors grow by doubling, and on a 32-bit target one that asks for
/// 2 GiB panics.
pub(crate) const MOST_MEMORY: usize = if usize::BITS < 64 { 1 << 29 } else { usize::MAX };

/// Whether this is WebAssembly with no system, where reading the clock or blocking panics.
pub(crate) const IS_BARE_WASM: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The most steps between two checks of the limits, before some jitter is added.
const LONGEST_INTERVAL: u64 = 1024;

/// The names under which a limit's error reports the solver's work.
pub(crate) const LABELLING_NAME: &str = "labelling";
pub(crate) const PROPAGATION_NAME: &str = "propagation";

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
    pub suggests_reordering: bool,
    pub unfinished_table: Option<&'static str>,
    pub goals: GoalMeter,
    /// The steps and the bytes at the latest check.
    latest: Cell<(u64, usize)>,
    time_spent: Duration,
    /// Set while the query searches under a time limit.
    running_since: Option<Instant>,
    #[cfg(any(feature = "parallel", feature = "async"))]
    part: Option<Box<Part>>,
}

/// What ties a query to the larger search that it is a part of, or to the reader of its answers.
#[cfg(any(feature = "parallel", feature = "async"))]
struct Part {
    /// Apart from the user's token, which must not be cancelled for them.
    stop: CancelToken,
}

impl Limits {
    #[inline]
    pub const fn new() -> Limits {
        Limits {
            steps: u64::MAX,
            time: None,
            memory: DEFAULT_MAX_MEMORY,
            cancel: None,
            suggests_reordering: true,
            unfinished_table: None,
            goals: GoalMeter::EMPTY,
            latest: Cell::new((0, 0)),
            time_spent: Duration::ZERO,
            running_since: None,
            #[cfg(any(feature = "parallel", feature = "async"))]
            part: None,
        }
    }

    #[inline]
    pub fn start_clock(&mut self) {
        self.goals.start();
        self.running_since = self.time.map(|_| Instant::now());
    }

    #[inline]
    pub fn stop_clock(&mut self) {
        self.goals.stop();
        if let Some(start) = self.running_since.take() {
            self.time_spent += start.elapsed();
        }
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }

    /// What [`Self::allow`] gives a new query, if no limit has been set that it could reach at once.
    #[inline]
    pub fn first_allowance(&self) -> Option<u64> {
        #[cfg(any(feature = "parallel", feature = "async"))]
        if self.part.is_some() {
            return None;
        }
        let is_watched = self.time.is_some() || self.cancel.is_some();
        (!is_watched && self.steps == u64::MAX && self.memory == DEFAULT_MAX_MEMORY)
            .then_some(LONGEST_INTERVAL)
    }

    /// The number of steps to take before the next check, or the limit that has been reached.
    #[inline(always)]
    pub fn allow(
        &self,
        steps: u64,
        bytes: usize,
        busiest: impl FnOnce() -> Vec<Share>,
    ) -> Result<u64, Error> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let earlier = self.latest.replace((steps, bytes));
        let is_watched = self.time.is_some() || self.cancel.is_some();
        #[cfg(any(feature = "parallel", feature = "async"))]
        if self.part.as_ref().is_some_and(|part| part.stop.is_cancelled()) {
            return Err(Error::Cancelled);
        }
        #[cfg(any(feature = "parallel", feature = "async"))]
        let is_watched = is_watched || self.part.is_some();
        let is_late =
            |(limit, start): (Duration, Instant)| self.time_spent + start.elapsed() >= limit;
        if steps >= self.steps
            || bytes > self.memory
            || self.time.zip(self.running_since).is_some_and(is_late)
        {
            return Err(self.reached(steps, bytes, busiest()));
        }
        // One step can be slow, as when it unifies two huge terms. And each check samples the
        // running relation, so they must be many before a step limit, and keep time with no loop.
        let most = if is_watched { 32 } else { LONGEST_INTERVAL };
        let mut interval = most.min(self.steps / 128 + 1);
        if steps > 0 || self.memory < DEFAULT_MAX_MEMORY {
            interval = interval.min(self.steps_within_memory(earlier, steps, bytes));
        }
        let jitter = ((steps.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) * interval) >> 32;
        Ok((interval + jitter).min(self.steps - steps))
    }

    /// So few steps that memory will stay within its limit, if it grows as it has since `earlier`.
    fn steps_within_memory(&self, earlier: (u64, usize), steps: u64, bytes: usize) -> u64 {
        const FIRST_STEPS: u64 = 16;
        let Some(taken) = steps.checked_sub(earlier.0).filter(|&taken| taken > 0) else {
            return FIRST_STEPS;
        };
        let growth_per_step = bytes.saturating_sub(earlier.1) as u64 / taken + 1;
        (self.memory - bytes) as u64 / growth_per_step / 4 + FIRST_STEPS / 4
    }

    #[cold]
    fn reached(&self, steps: u64, bytes: usize, busiest: Vec<Share>) -> Error {
        let Limits { unfinished_table, .. } = *self;
        // No order of goals helps a search whose steps go to values.
        let is_solving = busiest.first().is_some_and(|share| {
            !share.is_relation && matches!(share.relation, LABELLING_NAME | PROPAGATION_NAME)
        });
        let suggests_reordering = self.suggests_reordering && !is_solving;
        match self.time {
            _ if steps >= self.steps => Error::StepLimit {
                limit: self.steps,
                busiest,
                suggests_reordering,
                unfinished_table,
            },
            Some(limit) if bytes <= self.memory => {
                Error::TimeLimit { limit, busiest, suggests_reordering, unfinished_table }
            }
            _ => Error::MemoryLimit {
                limit: self.memory,
                busiest,
                suggests_reordering,
                unfinished_table,
            },
        }
    }
}

#[cfg(any(feature = "parallel", feature = "async"))]
impl Limits {
    /// Makes the query a part of a search that ends when `stop` is cancelled.
    pub fn join(&mut self, stop: &CancelToken) {
        self.part = Some(Box::new(Part { stop: stop.clone() }));
    }

    /// The memory that a query which has joined a search was last seen to hold.
    #[cfg(feature = "parallel")]
    pub fn bytes_held(&self) -> usize {
        self.latest.get().1
    }

    /// Allows `time` more, whatever has been spent.
    #[cfg(feature = "parallel")]
    pub fn set_time_left(&mut self, time: Option<Duration>) {
        self.time = time.map(|time| self.time_spent.saturating_add(time));
    }
}
