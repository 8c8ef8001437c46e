//! What each thread does: it takes shards, and gives them turns. It never waits for another.

use super::Build;
use super::budget::Budget;
use super::crew::Crew;
use super::ledger::{Demand, Ledger};
use super::plan::Plan;
use super::shard::{STEPS_PER_TURN, Shard};
use crate::answer::Answer;
use crate::error::Error;
use crate::logic::LogicField;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// After these steps, a worker doubts that its shard has an end.
const PATIENCE: u64 = 1 << 22;

/// A search by one plan.
pub(super) struct Attempt<'b, 'a, T> {
    build: Build<'b, 'a, T>,
    plan: &'b Plan,
    budget: Budget,
    crew: Crew,
    next_shard: AtomicUsize,
    ledger: Mutex<Ledger<T>>,
}

impl<'b, 'a, T: LogicField> Attempt<'b, 'a, T> {
    pub fn new(build: Build<'b, 'a, T>, plan: &'b Plan, budget: Budget) -> Self {
        let ledger = Mutex::new(Ledger::new(plan.demand, plan.is_ordered, plan.paths.len()));
        Attempt { build, plan, budget, crew: Crew::default(), next_shard: 0.into(), ledger }
    }

    pub fn run(self) -> Result<Vec<Answer<T>>, Error> {
        let threads = rayon::current_num_threads().min(self.plan.paths.len());
        self.crew.run(threads.saturating_sub(1), &|| self.work());
        self.ledger.into_inner().unwrap_or_else(PoisonError::into_inner).into_result()
    }

    fn work(&self) {
        let mut waiting = VecDeque::new();
        // Unwinding would drop the shards, which can take long, before it stopped the others.
        self.crew.stop_on_panic(&mut || self.take_turns(&mut waiting));
    }

    fn take_turns(&self, waiting: &mut VecDeque<Shard<'a, T>>) {
        let mut steps_since_start = 0;
        while !self.crew.stop.is_cancelled() {
            if steps_since_start >= self.patience(waiting.len())
                && let Some(shard) = self.start_shard()
            {
                waiting.push_front(shard);
                steps_since_start = 0;
            }
            let Some(shard) = waiting.front_mut() else { return };
            if self.give_turn(shard) {
                waiting.rotate_left(1);
            } else if let Some(shard) = waiting.pop_front() {
                shard.close(&self.budget);
            }
            steps_since_start += STEPS_PER_TURN;
        }
    }

    /// The steps after which a worker with `held` shards starts another. A query cannot move to an
    /// idle thread, so work evens out best if shards are started late.
    fn patience(&self, held: usize) -> u64 {
        match self.plan.demand {
            _ if held == 0 => 0,
            Demand::UpTo(_) if self.plan.is_ordered => u64::MAX,
            demand if demand.is_exhaustive() => PATIENCE >> (held - 1).min(63),
            _ => 0,
        }
    }

    fn start_shard(&self) -> Option<Shard<'a, T>> {
        let count = self.plan.paths.len();
        let claim = |next| (next < count).then_some(next + 1);
        let index = self.next_shard.fetch_update(Relaxed, Relaxed, claim).ok()?;
        if !self.with_ledger(|ledger| ledger.needs(index)) {
            return None;
        }
        let mut query = (self.build)();
        if let path @ [_, ..] = self.plan.paths[index].as_slice() {
            query = query.within(path);
        }
        let runner = &mut query.search.runner;
        runner.expansion_fairness = self.plan.expansion_fairness;
        runner.limits.join(&self.crew.stop);
        Some(Shard::new(index, query))
    }

    /// Returns whether the shard is due another.
    fn give_turn(&self, shard: &mut Shard<'a, T>) -> bool {
        let report = shard.take_turn(&self.budget, self.plan.demand);
        let has_ended = report.ending.is_some();
        self.crew.note_progress();
        self.with_ledger(|ledger| {
            if ledger.record(shard.index, report) {
                self.crew.stop.cancel();
            }
            !has_ended && ledger.needs(shard.index)
        })
    }

    fn with_ledger<R>(&self, act: impl FnOnce(&mut Ledger<T>) -> R) -> R {
        act(&mut self.ledger.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
