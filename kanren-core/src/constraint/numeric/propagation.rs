//! Posts propagators, and runs each by its rule.

use super::Solver;
use super::linear::{Separation, separate_pair};
use super::queue::PATIENCE;
use super::records::Arithmetic;
use crate::constraint::Store;
use crate::constraint::watching::{oblige, records};
use crate::heap::Heap;
use crate::word::{Functor, Word};

/// A propagator's variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::constraint) enum Rule {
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
    pub fn of(constraint: Word) -> Rule {
        Rule::ALL[constraint.functor().variant()]
    }

    #[inline]
    pub fn applied_to(self, heap: &mut Heap, fields: &[Word]) -> Word {
        heap.compound(Functor::pack(self as usize, fields.len()), fields)
    }

    /// `Rule::of(constraint) == self`, without the look-up.
    #[inline(always)]
    fn governs(self, constraint: Word) -> bool {
        constraint.functor().variant() == self as usize
    }

    /// Whether it can learn from a domain that has shrunk, and not only from a value.
    #[inline]
    pub fn is_eager(self) -> bool {
        matches!(self, Rule::Zero | Rule::NonPositive | Rule::Operation | Rule::Custom)
    }
}

impl Solver<'_> {
    /// Adds a propagator on the variables among its `fields`.
    pub(super) fn post(&mut self, rule: Rule, fields: &[Word]) {
        let constraint = rule.applied_to(self.heap, fields);
        self.repost(constraint);
    }

    pub(in crate::constraint) fn repost(&mut self, constraint: Word) {
        let propagator = Arithmetic { constraint };
        for &variable in &self.heap.reader().all_variables(constraint) {
            // A variable that has come up already has the record first, or next after its domain.
            let variable = self.heap.walk(variable);
            if !records(self.heap, variable).take(2).any(|known| known.get() == Some(propagator)) {
                propagator.watch(self.heap, variable);
            }
        }
        if Rule::Formula.governs(constraint) {
            oblige(self.heap, propagator);
        }
        self.schedule(constraint);
    }

    #[inline]
    pub(super) fn schedule(&mut self, constraint: Word) {
        self.state.workspace().enqueue(constraint);
        self.heap.call_attention();
    }

    /// Runs a propagator that has come off the queue.
    pub(in crate::constraint) fn propagate(&mut self, constraint: Word) -> bool {
        if self.state.workspace().runs == PATIENCE && self.has_impossible_cycle(constraint) {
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
}

/// One of the variables of `propagator` has been bound to `term`.
#[inline(always)]
pub(super) fn wake(store: &mut Store, propagator: Arithmetic, term: Word) -> bool {
    let Arithmetic { constraint } = propagator;
    let value = store.heap.walk(term);
    if value.is_variable() {
        propagator.watch(&mut store.heap, value);
    } else if Rule::NonZero.governs(constraint) {
        return match separate_pair(&store.heap, constraint) {
            Some(Separation::Decided(holds)) => holds,
            Some(Separation::Forbids(other, value)) => {
                store.solver().remove_resolved(other, value.into())
            }
            None => store.solver().propagate_sum(Rule::NonZero, constraint),
        };
    } else if Rule::AllDifferent.governs(constraint) {
        return store.solver().spread_value(constraint, value);
    }
    store.solver().schedule(constraint);
    true
}
