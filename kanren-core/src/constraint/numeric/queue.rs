//! What the solver keeps outside the heap: chiefly the propagators that are due to run.

use super::Propagator;
use super::custom::Meaning;
use super::linear::Summand;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// Bounds can creep by one a round across 2⁶⁴ values, as with `x < y; y < x`. After this many
/// runs in one step, a huge domain that shrinks wakes nothing; its constraints still hold it.
pub(super) const PATIENCE: u32 = 20_000;

const SHORT_QUEUE: usize = 8;

/// Empty until the first domain or arithmetic constraint, which keeps a small query small.
#[derive(Default)]
pub(in crate::constraint) struct State(Option<Box<Workspace>>);

#[derive(Default)]
pub(super) struct Workspace {
    queue: VecDeque<Word>,
    /// What is in `queue`, or nothing if that has stayed short enough to scan.
    queued: FxHashSet<Word>,
    /// The runs of propagators in this step, and in the steps before it.
    pub runs: u32,
    total_runs: u64,
    pub custom: Vec<(Rc<dyn Propagator>, Meaning)>,
    /// The index in `custom` that rows use for each meaning.
    pub first_alike: FxHashMap<Meaning, Word>,
    /// Kept between runs, which then need not allocate.
    pub summands: Vec<Summand>,
}

impl State {
    #[inline]
    pub(super) fn workspace(&mut self) -> &mut Workspace {
        self.0.get_or_insert_default()
    }

    /// Whether the query has had a domain or an arithmetic constraint.
    #[inline]
    pub fn is_in_use(&self) -> bool {
        self.0.is_some()
    }

    pub fn is_idle(&self) -> bool {
        self.0.as_ref().is_none_or(|workspace| workspace.queue.is_empty())
    }

    pub fn total_runs(&self) -> u64 {
        self.0.as_ref().map_or(0, |workspace| workspace.total_runs)
    }

    /// Counts other work as this many runs of propagators.
    pub(super) fn charge(&mut self, runs: usize) {
        self.workspace().total_runs += runs as u64;
    }

    pub fn has_custom(&self) -> bool {
        self.0.as_ref().is_some_and(|workspace| !workspace.custom.is_empty())
    }

    /// An estimate: what custom propagators own is out of sight.
    pub fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |workspace| workspace.custom.len() * 64)
    }

    #[inline]
    pub fn next_propagator(&mut self) -> Option<Word> {
        let workspace = self.0.as_mut()?;
        let constraint = workspace.dequeue()?;
        workspace.runs = workspace.runs.saturating_add(1);
        Some(constraint)
    }

    /// Ends a step, and forgets what is queued.
    #[inline]
    pub fn stop(&mut self) {
        if let Some(workspace) = &mut self.0 {
            while workspace.dequeue().is_some() {}
            workspace.total_runs += u64::from(std::mem::take(&mut workspace.runs));
        }
    }
}

impl Workspace {
    /// Does nothing if `constraint` is queued already.
    #[inline]
    pub fn enqueue(&mut self, constraint: Word) {
        let is_new = if self.queued.is_empty() && self.queue.len() < SHORT_QUEUE {
            !self.queue.contains(&constraint)
        } else {
            if self.queued.is_empty() {
                self.queued.extend(&self.queue);
            }
            self.queued.insert(constraint)
        };
        if is_new {
            self.queue.push_back(constraint);
        }
    }

    #[inline(always)]
    fn dequeue(&mut self) -> Option<Word> {
        let constraint = self.queue.pop_front()?;
        if !self.queued.is_empty() {
            self.queued.remove(&constraint);
        }
        Some(constraint)
    }
}
