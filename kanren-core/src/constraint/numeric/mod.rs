//! Arithmetic, order and finite domains.
//!
//! An integer variable that meets arithmetic gets a domain, at first its whole type. Constraints
//! are propagators: terms in the heap, which narrow domains until none can. Other types have no
//! domains, and their constraints wait until they can be computed.

mod custom;
mod cycles;
mod domain;
mod expression;
mod formula;
mod guesses;
mod linear;
mod narrowing;
mod nonlinear;
mod open;
mod ranges;
mod total;

pub use custom::{Contradiction, Domains, Propagator};
pub use expression::{Comparison, Operator};
pub(crate) use open::Piece;
pub(crate) use ranges::{INFINITY, Ranges};

use super::{Record, Store};
use crate::word::{Functor, Word};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::rc::Rc;

/// A propagator's variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// `[constant, coefficient, variable, …]`: the sum is 0.
    Zero,
    /// The same sum is not 0.
    NonZero,
    /// The same sum is at most 0.
    NonPositive,
    /// `[operator, left, right, result]`
    Operation,
    /// `[list]`
    AllDifferent,
    /// `[index among the solver's, list]`
    Custom,
    /// `[comparison, type, left expression, right expression]`, on a type without domains.
    Formula,
}

impl Rule {
    const ALL: [Rule; 7] = [
        Rule::Zero,
        Rule::NonZero,
        Rule::NonPositive,
        Rule::Operation,
        Rule::AllDifferent,
        Rule::Custom,
        Rule::Formula,
    ];

    #[inline]
    fn of(constraint: Word) -> Rule {
        Rule::ALL[constraint.functor().variant()]
    }

    /// Whether it can learn from a domain that has shrunk, and not only from a value.
    fn is_eager(self) -> bool {
        matches!(self, Rule::Zero | Rule::NonPositive | Rule::Operation | Rule::Custom)
    }
}

/// Bounds can creep by one a round across 2⁶⁴ values, as with `x < y; y < x`. After this many
/// runs in one step, a huge domain that shrinks wakes nothing; its constraints still hold it.
const PATIENCE: u32 = 20_000;

const SHORT_QUEUE: usize = 8;

#[derive(Default)]
pub(super) struct Solver {
    queue: VecDeque<Word>,
    /// What is in `queue`, or nothing if that has stayed short enough to scan.
    queued: FxHashSet<Word>,
    /// The runs of propagators in this step, and in the whole query.
    runs: u32,
    pub total_runs: u64,
    custom: Vec<Rc<dyn Propagator>>,
    summands: Vec<linear::Summand>,
}

impl Solver {
    pub fn is_idle(&self) -> bool {
        self.queue.is_empty()
    }

    /// An estimate: what custom propagators own is out of sight.
    pub fn bytes(&self) -> usize {
        self.custom.len() * 64
    }
}

impl Store {
    #[inline]
    fn solver(&mut self) -> &mut Solver {
        self.solver.get_or_insert_default()
    }

    /// Adds a propagator on the variables among its `fields`.
    fn post(&mut self, rule: Rule, fields: &[Word]) {
        let constraint = self.heap.compound(Functor::pack(rule as usize, fields.len()), fields);
        self.repost(constraint);
    }

    pub(super) fn repost(&mut self, constraint: Word) {
        let is_eager = Rule::of(constraint).is_eager();
        let record = Record::Propagator { constraint, is_eager };
        for &variable in &self.heap.reader().all_variables(constraint) {
            // A variable that has come up already has the record first, or next after its domain.
            let variable = self.heap.walk(variable);
            let is_watched = self.records(variable).take(2).any(|known| known == record);
            if !is_watched {
                self.watch(variable, record);
            }
        }
        if Rule::of(constraint) == Rule::Formula {
            self.oblige(record);
        }
        self.schedule(constraint);
    }

    #[inline]
    fn schedule(&mut self, constraint: Word) {
        let solver = self.solver();
        let is_new = if solver.queued.is_empty() && solver.queue.len() < SHORT_QUEUE {
            !solver.queue.contains(&constraint)
        } else {
            if solver.queued.is_empty() {
                for index in 0..solver.queue.len() {
                    solver.queued.insert(solver.queue[index]);
                }
            }
            solver.queued.insert(constraint)
        };
        if is_new {
            solver.queue.push_back(constraint);
        }
        self.heap.call_attention();
    }

    #[inline]
    pub(super) fn next_propagator(&mut self) -> Option<Word> {
        let solver = self.solver.as_mut()?;
        let constraint = solver.queue.pop_front()?;
        if !solver.queued.is_empty() {
            solver.queued.remove(&constraint);
        }
        solver.runs = solver.runs.saturating_add(1);
        Some(constraint)
    }

    /// Forgets what was queued, as the branch has failed or is at a fixpoint.
    #[inline]
    pub fn stop_propagating(&mut self) {
        if let Some(solver) = &mut self.solver {
            while let Some(constraint) = solver.queue.pop_front() {
                if !solver.queued.is_empty() {
                    solver.queued.remove(&constraint);
                }
            }
            solver.total_runs += u64::from(std::mem::take(&mut solver.runs));
        }
    }

    pub(super) fn propagate(&mut self, constraint: Word) -> bool {
        if self.solver().runs == PATIENCE && self.has_impossible_cycle(constraint) {
            return false;
        }
        match Rule::of(constraint) {
            rule @ (Rule::Zero | Rule::NonZero | Rule::NonPositive) => {
                self.propagate_sum(rule, constraint)
            }
            Rule::Operation => self.propagate_operation(constraint),
            Rule::AllDifferent => self.propagate_all_different(constraint),
            Rule::Custom => self.propagate_custom(constraint),
            Rule::Formula => self.propagate_formula(constraint),
        }
    }

    /// One of the variables of `constraint` has been bound, perhaps to another.
    #[inline]
    pub(super) fn wake_propagator(
        &mut self,
        variable: Word,
        constraint: Word,
        is_eager: bool,
    ) -> bool {
        let value = self.heap.walk(variable);
        if value.is_variable() {
            self.watch(value, Record::Propagator { constraint, is_eager });
        } else if Rule::of(constraint) == Rule::NonZero {
            return self
                .separate_pair(constraint)
                .unwrap_or_else(|| self.propagate_sum(Rule::NonZero, constraint));
        } else if Rule::of(constraint) == Rule::AllDifferent {
            return self.spread_value(constraint, value);
        }
        self.schedule(constraint);
        true
    }
}
