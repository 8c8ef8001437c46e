//! Gives values to variables that have domains, and finds the best of them.

use super::{Alternative, Flow, Keep, Machine, Shared, Task, code};
use crate::constraint::Store;
use crate::constraint::numeric::INFINITY;
use crate::word::Word;

/// Which variable [`label_with`](crate::fd::label_with) gives a value next. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The first in the list.
    InOrder,
    /// The one with the fewest values left.
    FirstFail,
    /// The one that can take the least value.
    Smallest,
    /// The one that can take the greatest value.
    Largest,
}

/// In which order [`label_with`](crate::fd::label_with) tries a variable's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// From the least up.
    Ascending,
    /// From the greatest down.
    Descending,
    /// The lower half of the domain and then the upper, which lets bounds refute many at once.
    Bisect,
}

/// How a domain is split. The first three are the [`ValueOrder`]s.
const ASCENDING: u64 = ValueOrder::Ascending as u64;
const DESCENDING: u64 = ValueOrder::Descending as u64;
const LOWER_HALF: u64 = ValueOrder::Bisect as u64;
const UPPER_HALF: u64 = 3;
const HALF_NEAR_ZERO: u64 = 4;

impl Store {
    /// Whether `variable` has a domain and is no intermediate result, which is never labelled.
    pub(super) fn has_own_domain(&self, variable: Word) -> bool {
        self.domain(variable).is_some_and(|domain| !domain.is_intermediate())
    }

    pub(super) fn has_finite_domain(&self, variable: Word) -> bool {
        self.domain(variable).is_some_and(|domain| domain.is_finite(&self.heap))
    }
}

impl<'m> Machine<'m> {
    /// The goal that gives each finite variable in the list `variables` a value.
    pub(crate) fn label_variables(
        &mut self,
        variables: Word,
        order: VariableOrder,
        values: ValueOrder,
    ) -> Flow {
        self.start_labelling(variables, order, values as u64, false)
    }

    fn start_labelling(
        &mut self,
        variables: Word,
        order: VariableOrder,
        split: u64,
        any_size: bool,
    ) -> Flow {
        let word = Word::from_bits;
        self.jump(code!(label), [variables, word(order as u64), word(split), word(any_size.into())])
    }

    /// The same for domains of any size, which it halves: towards the least value, towards the
    /// greatest, or with no wish towards 0.
    pub(super) fn find_values(
        &mut self,
        variables: Word,
        order: VariableOrder,
        wants_least: Option<bool>,
    ) -> Flow {
        let split =
            wants_least.map_or(HALF_NEAR_ZERO, |least| if least { LOWER_HALF } else { UPPER_HALF });
        self.start_labelling(variables, order, split, true)
    }

    /// The next variable to label. Moves `list` past the terms that have values.
    fn select(&self, list: &mut Word, order: u64, any_size: bool) -> Option<Word> {
        let (heap, mut rest, mut best) = (&self.store.heap, *list, None::<(i128, Word)>);
        while rest.is_compound() {
            let [term, tail] = heap.cells(rest.cell());
            let ((term, domain), tail) = (self.store.resolve(term), heap.walk(tail));
            if !term.is_variable() && rest == *list {
                *list = tail;
            }
            rest = tail;
            let Some(domain) = domain else { continue };
            if domain.is_intermediate() || !(any_size || domain.is_finite(heap)) {
                continue;
            }
            let rank = match order {
                _ if order == VariableOrder::InOrder as u64 => return Some(term),
                _ if order == VariableOrder::FirstFail as u64 => {
                    domain.size(heap).min(INFINITY as u128) as i128
                }
                _ if order == VariableOrder::Smallest as u64 => domain.bounds(heap).0,
                _ => -domain.bounds(heap).1,
            };
            if best.is_none_or(|(least, _)| rank < least) {
                best = Some((rank, term));
            }
        }
        best.map(|(_, variable)| variable)
    }

    /// Branch and bound: the answers of `goal` in which the integer `cost` is best.
    ///
    /// It searches for an answer that beats the best so far until there is none, and then for
    /// those that equal it. Its words are the cost and the best so far, as two halves.
    pub(crate) fn optimise(&mut self, goal: &Shared<'m>, wants_least: bool) -> Flow {
        const IMPROVE: u32 = 0;
        const FALL_BACK: u32 = 1;
        const CHOOSE_COST: u32 = 2;
        const COMPLETE: u32 = 3;
        const RECORD: u32 = 4;
        let [cost, low, high, has_best, index, level] = self.words();
        let best = (has_best != Word::NONE).then(|| Word::join([low, high]));
        match self.label() {
            IMPROVE => {
                self.otherwise(FALL_BACK, [cost, low, high, has_best]);
                let [index, level] = self.latest_fallback();
                for &label in &[RECORD, COMPLETE, CHOOSE_COST] {
                    self.then(label, 1, [cost, low, high, has_best, index, level]);
                }
                let better = best.map(|best| {
                    if wants_least { (-INFINITY, best - 1) } else { (best + 1, INFINITY) }
                });
                let can_improve = better.is_none_or(|(min, max)| self.store.narrow(cost, min, max));
                if can_improve { self.enter(goal.clone()) } else { Flow::Fail }
            }
            CHOOSE_COST => {
                // A cost that a waiting goal computes has no bounds to halve until that has run.
                if self.walk(cost).is_variable()
                    && let Some(variable) = self.awaited_variable(0)
                {
                    self.then(CHOOSE_COST, 1, [cost, low, high, has_best, index, level]);
                    return self.label_one(variable);
                }
                if self.walk(cost).is_variable()
                    && !self.store.has_finite_domain(self.walk(cost))
                    && let Some(error) = self.undecided(0)
                {
                    self.store.raise(error);
                    return Flow::Fail;
                }
                let variables = self.store.list(&[cost]);
                self.find_values(variables, VariableOrder::InOrder, Some(wants_least))
            }
            COMPLETE => self.complete(cost, 0),
            RECORD => {
                let Some((value, _)) = self.store.bounds(cost) else { return Flow::Fail };
                self.extras().message = Word::halves(value).to_vec();
                self.commit([index, level], Keep::Nothing)
            }
            _ => match (std::mem::take(&mut self.extras().message).as_slice(), best) {
                (&[low, high], _) => self.pause(IMPROVE, [cost, low, high, Word::NIL]),
                (_, Some(best)) if self.store.narrow(cost, best, best) => self.enter(goal.clone()),
                _ => Flow::Fail,
            },
        }
    }
}

/// Splits one domain in two. At label 1 it takes the second part, which its last words describe.
fn label(machine: &mut Machine<'_>) -> Flow {
    let [mut list, order, split, any_size, variable, pivot] = machine.words();
    let (variable, pivot, is_first_part) = if machine.task.label == 1 {
        let Some(pivot) = machine.store.value(pivot) else { return Flow::Fail };
        (variable, pivot, false)
    } else {
        list = machine.walk(list);
        let Some(variable) = machine.select(&mut list, order.bits(), any_size.bits() == 1) else {
            return Flow::Succeed;
        };
        let Some((min, max)) = machine.store.bounds(variable) else { return Flow::Fail };
        let pivot = match split.bits() {
            ASCENDING => min,
            DESCENDING => max - 1,
            HALF_NEAR_ZERO if min < 0 && 0 <= max => -1,
            _ => (min >> 1) + (max >> 1) + (min & max & 1),
        };
        let words = [list, order, split, any_size, variable, machine.store.integer(pivot)];
        machine.push_choice(Task::new(code!(label), 1, 0, words), Alternative::Interleaved);
        (variable, pivot, true)
    };
    let upper_is_first = matches!(split.bits(), DESCENDING | UPPER_HALF)
        || (split.bits() == HALF_NEAR_ZERO && pivot < 0);
    let (min, max) =
        if upper_is_first == is_first_part { (pivot + 1, INFINITY) } else { (-INFINITY, pivot) };
    if machine.store.narrow(variable, min, max) {
        machine.jump(code!(label), [list, order, split, any_size])
    } else {
        Flow::Fail
    }
}
