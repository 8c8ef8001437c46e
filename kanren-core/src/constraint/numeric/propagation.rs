//! Posts propagators, and runs each by its rule.

use super::Solver;
use super::queue::PATIENCE;
use super::records::Arithmetic;
use super::short_sums::{Separation, separate_pair};
use super::triggers::{Changes, Triggers};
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
    /// `[truth, sum, its negation]`. Neither sum is posted on its own.
    Reified,
    /// The sum `[0, 1, from, -1, to]` is 0. The two have different types, so they never unify.
    Conversion,
    /// `[which one, list]`
    Global,
}

impl Rule {
    const ALL: [Rule; 10] = [
        Rule::Zero,
        Rule::NonZero,
        Rule::NonPositive,
        Rule::Operation,
        Rule::AllDifferent,
        Rule::Custom,
        Rule::Formula,
        Rule::Reified,
        Rule::Conversion,
        Rule::Global,
    ];

    #[inline]
    pub fn of(constraint: Word) -> Rule {
        Rule::ALL[constraint.functor().variant()]
    }

    #[inline]
    pub fn applied_to(self, heap: &mut Heap, fields: &[Word]) -> Word {
        heap.compound(self.functor(fields.len()), fields)
    }

    #[inline]
    pub fn functor(self, fields: usize) -> Functor {
        Functor::pack(self as usize, fields)
    }

    /// `Rule::of(constraint) == self`, without the look-up.
    #[inline(always)]
    fn governs(self, constraint: Word) -> bool {
        constraint.functor().variant() == self as usize
    }

    /// Whether its fields are a constant, and then pairs of a coefficient and a term.
    #[inline]
    pub fn is_sum(self) -> bool {
        matches!(self, Rule::Zero | Rule::NonZero | Rule::NonPositive | Rule::Conversion)
    }

    /// The rule of the opposite of a sum.
    pub fn negated(self) -> Rule {
        match self {
            Rule::Zero => Rule::NonZero,
            Rule::NonZero => Rule::Zero,
            rule => rule,
        }
    }
}

impl Solver<'_> {
    /// Adds a propagator on the variables among its `fields`.
    pub(super) fn post(&mut self, rule: Rule, fields: &[Word]) {
        let constraint = rule.applied_to(self.heap, fields);
        self.repost(constraint);
    }

    pub(in crate::constraint) fn repost(&mut self, constraint: Word) {
        match Rule::of(constraint) {
            rule if rule.is_sum() => self.watch_sum(constraint, constraint, |is_positive| {
                Triggers::on(Changes::for_rule(rule, is_positive))
            }),
            Rule::Reified => {
                let [truth, sum] = self.heap.cells(constraint.cell());
                let triggers = Triggers::on(Changes::ALL);
                self.watch_term(truth, Arithmetic { constraint, triggers });
                self.watch_sum(constraint, sum, |is_positive| {
                    Triggers::by_truth(truth, Rule::of(sum), is_positive)
                });
            }
            Rule::Global => match self.watch_count(constraint) {
                Some(count) => return self.schedule(count),
                None => self.watch_all(constraint, Rule::Global),
            },
            rule => self.watch_all(constraint, rule),
        }
        self.schedule(constraint);
    }

    #[inline(always)]
    fn watch_sum(&mut self, constraint: Word, sum: Word, triggers: impl Fn(bool) -> Triggers) {
        for index in 0..sum.functor().arity() / 2 {
            let [coefficient, term] = self.heap.cells(sum.cell() + 1 + 2 * index);
            let is_positive =
                self.heap.reader().integer(coefficient).is_some_and(|it| !it.negative);
            self.watch_term(term, Arithmetic { constraint, triggers: triggers(is_positive) });
        }
    }

    #[inline]
    pub(super) fn watch_term(&mut self, term: Word, propagator: Arithmetic) {
        let term = self.heap.walk(term);
        if term.is_variable() {
            propagator.watch(self.heap, term);
        }
    }

    fn watch_all(&mut self, constraint: Word, rule: Rule) {
        let triggers = Triggers::on(Changes::for_rule(rule, true));
        let propagator = Arithmetic { constraint, triggers };
        for &variable in &self.heap.reader().all_variables(constraint) {
            // A variable that has come up already has the record first, or next after its domain.
            let variable = self.heap.walk(variable);
            if !records(self.heap, variable).take(2).any(|known| known.get() == Some(propagator)) {
                propagator.watch(self.heap, variable);
            }
        }
        self.state.workspace().has_all_different |= rule == Rule::AllDifferent;
        if rule == Rule::Formula {
            oblige(self.heap, propagator);
        }
    }

    #[inline(always)]
    pub(in crate::constraint) fn schedule(&mut self, constraint: Word) {
        /// The fields of a sum of eight terms.
        const MOST_CHEAP: usize = 17;
        let is_costly =
            Rule::Global.governs(constraint) || constraint.functor().arity() > MOST_CHEAP;
        self.state.workspace().enqueue(constraint, is_costly);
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
            Rule::Reified => self.propagate_reified(constraint),
            Rule::Conversion => self.propagate_conversion(constraint),
            Rule::Global => self.propagate_global(constraint),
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
    let constraint = propagator.constraint;
    let value = store.heap.walk(term);
    if value.is_variable() {
        propagator.watch(&mut store.heap, value);
    } else if Rule::NonZero.governs(constraint) {
        return match separate_pair(&store.heap, constraint) {
            Some(Separation::Decided(holds)) => holds,
            Some(Separation::Forbids(other, value)) => {
                store.solver().remove_resolved(other, value.into())
            }
            None => store.solver().propagate_any_sum(Rule::NonZero, constraint),
        };
    } else if Rule::AllDifferent.governs(constraint) {
        return store.solver().spread_value(constraint, value);
    }
    store.solver().schedule(constraint);
    true
}
