//! What the solver keeps outside the heap: chiefly the propagators that are due to run.

use super::Propagator;
use super::custom::Meaning;
use super::linear::Summand;
use super::short_sums::Weighted;
use crate::collecting::CollectVec;
use crate::constraint::record::Record;
use crate::footprint::resident;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// Bounds can creep by one a round across 2⁶⁴ values, as with `x < y; y < x`. After this many
/// runs in one step, a huge domain that shrinks wakes nothing; its constraints still hold it.
pub(super) const PATIENCE: u32 = 20_000;

/// The work between two looks at the limits, which takes about a millisecond. Its unit is a look
/// at one term.
const STINT: u64 = 1 << 16;
/// The least work of a run.
const WORK_OF_A_RUN: u64 = 4;

/// Empty until the first domain or arithmetic constraint, which keeps a small query small.
#[derive(Default)]
pub(in crate::constraint) struct State(Option<Box<Workspace>>);

#[derive(Default)]
pub(super) struct Workspace {
    cheap: VecDeque<Word>,
    /// These run only when no cheap one is due.
    costly: VecDeque<Word>,
    queued: CellSet,
    /// The runs of propagators in this step, and in the steps before it.
    pub runs: u32,
    total_runs: u64,
    /// All the work so far, and what that was when the limits were last looked at.
    work: u64,
    work_at_check: u64,
    /// The propagator that ran last, which is to blame if the branch has failed.
    pub latest: Option<Word>,
    /// Whether the query has posted one, so that a stated domain must look for those.
    pub has_all_different: bool,
    pub custom: Vec<(Rc<dyn Propagator>, Meaning)>,
    /// The index in `custom` that rows use for each meaning.
    pub first_alike: FxHashMap<Meaning, Word>,
    /// One copy of the rows of each `fd::table`, however often it is posted.
    pub tables: FxHashSet<Rc<[Vec<i128>]>>,
    /// What those three hold.
    pub custom_bytes: usize,
    // Kept between runs, which then need not allocate.
    pub summands: Vec<Summand>,
    pub records: Vec<Record>,
    pub terms: Vec<Word>,
    pub weighted: Vec<Weighted>,
    seen: CellSet,
}

/// A set of variables or of compounds, with a bit for each cell of the heap.
#[derive(Default)]
struct CellSet(Vec<u64>);

impl CellSet {
    /// Returns whether `word` is new to the set.
    #[inline(always)]
    fn insert(&mut self, word: Word) -> bool {
        let bit = 1 << (word.cell() % 64);
        match self.0.get_mut(word.cell() / 64) {
            Some(bits) => std::mem::replace(bits, *bits | bit) & bit == 0,
            None => self.grow_and_insert(word),
        }
    }

    #[cold]
    fn grow_and_insert(&mut self, word: Word) -> bool {
        self.0.resize((word.cell() / 64 + 1).next_power_of_two(), 0);
        self.insert(word)
    }

    #[inline(always)]
    fn remove(&mut self, word: Word) {
        if let Some(bits) = self.0.get_mut(word.cell() / 64) {
            *bits &= !(1 << (word.cell() % 64));
        }
    }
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
        self.0.as_ref().is_none_or(|workspace| workspace.queued_count() == 0)
    }

    pub fn total_runs(&self) -> u64 {
        self.0.as_ref().map_or(0, |workspace| workspace.total_runs)
    }

    /// Counts other work as this many runs of propagators.
    pub(super) fn charge(&mut self, runs: usize) {
        let workspace = self.workspace();
        workspace.total_runs += runs as u64;
        workspace.work += runs as u64 * WORK_OF_A_RUN;
    }

    pub fn has_custom(&self) -> bool {
        self.0.as_ref().is_some_and(|workspace| !workspace.custom.is_empty())
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.0.as_deref().map_or(0, Workspace::bytes)
    }

    #[inline(always)]
    pub fn next_propagator(&mut self) -> Option<Word> {
        let workspace = self.0.as_mut()?;
        let constraint = workspace.dequeue()?;
        workspace.runs = workspace.runs.saturating_add(1);
        workspace.work += WORK_OF_A_RUN;
        workspace.latest = Some(constraint);
        Some(constraint)
    }

    #[inline(always)]
    pub fn work(&self) -> u64 {
        self.0.as_ref().map_or(0, |workspace| workspace.work)
    }

    /// Whether the work since `start` is worth a pause, which costs a look at all that is queued.
    #[inline(always)]
    pub fn is_stint_over(&self, start: u64) -> bool {
        self.0.as_ref().is_some_and(|workspace| {
            let done = workspace.work - start;
            done >= STINT && done >= workspace.queued_count() as u64
        })
    }

    /// Whether the limits are due a look, which they are then taken to have had.
    #[inline]
    pub fn take_due_check(&mut self) -> bool {
        let due = self.0.as_mut().filter(|it| it.work - it.work_at_check >= STINT);
        due.map(|workspace| workspace.work_at_check = workspace.work).is_some()
    }

    /// Ends a step, and forgets what is queued.
    #[inline]
    pub fn stop(&mut self) {
        if let Some(workspace) = &mut self.0 {
            while workspace.dequeue().is_some() {}
            workspace.total_runs += u64::from(std::mem::take(&mut workspace.runs));
        }
    }

    /// [`Self::stop`], which returns what was queued and the runs of the step.
    pub fn pause(&mut self) -> (Vec<Word>, u32) {
        let workspace = self.workspace();
        let paused = (std::iter::from_fn(|| workspace.dequeue()).collect_vec(), workspace.runs);
        self.stop();
        paused
    }

    /// Takes up the count of runs that [`Self::pause`] gave.
    pub fn resume(&mut self, runs: u32) {
        let workspace = self.workspace();
        workspace.runs = runs;
        workspace.total_runs = workspace.total_runs.saturating_sub(runs.into());
    }
}

impl Workspace {
    fn bytes(&self) -> usize {
        self.custom_bytes
            + resident(&self.custom)
            + (self.cheap.capacity() + self.costly.capacity()) * size_of::<Word>()
            + resident(&self.queued.0)
            + resident(&self.seen.0)
            + resident(&self.summands)
            + resident(&self.records)
            + resident(&self.terms)
            + resident(&self.weighted)
    }

    /// Does nothing if `constraint` is queued already.
    #[inline(always)]
    pub fn enqueue(&mut self, constraint: Word, is_costly: bool) {
        if self.queued.insert(constraint) {
            if is_costly { &mut self.costly } else { &mut self.cheap }.push_back(constraint);
        }
    }

    #[inline(always)]
    fn dequeue(&mut self) -> Option<Word> {
        let constraint = self.cheap.pop_front().or_else(|| self.costly.pop_front())?;
        self.queued.remove(constraint);
        Some(constraint)
    }

    /// Keeps a propagator that is running from being queued, until it is released.
    #[inline(always)]
    pub fn hold(&mut self, constraint: Word) {
        self.queued.insert(constraint);
    }

    #[inline(always)]
    pub fn release(&mut self, constraint: Word) {
        self.queued.remove(constraint);
    }

    pub fn are_distinct(&mut self, variables: impl Iterator<Item = Word> + Clone) -> bool {
        let are_distinct = variables.clone().all(|variable| self.seen.insert(variable));
        variables.for_each(|variable| self.seen.remove(variable));
        are_distinct
    }

    fn queued_count(&self) -> usize {
        self.cheap.len() + self.costly.len()
    }

    /// Counts the work of a run that has looked at this many terms.
    #[inline(always)]
    pub fn spend(&mut self, terms: usize) {
        self.work += terms as u64;
    }
}
