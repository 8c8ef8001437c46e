//! Short cuts for the commonest sums: those of two variables, and those whose numbers are small.

use super::domain::{Notes, Values};
use super::{Domain, INFINITY, Rule, Solver};
use crate::heap::Heap;
use crate::word::Word;

/// A summand as a positive weight and the bounds of its variable, negated if its coefficient is.
#[derive(Clone, Copy)]
pub(super) struct Weighted {
    variable: Word,
    weight: i64,
    min: i64,
    max: i64,
    is_negated: bool,
    is_narrowed: bool,
}

/// `lesser + gap <= greater`, on two variables whose values fit in a machine word.
pub(super) struct Difference {
    lesser: (Word, Domain),
    greater: (Word, Domain),
    gap: i128,
}

impl Difference {
    /// Reads a sum that is at most 0.
    #[inline(always)]
    pub fn read(heap: &Heap, constraint: Word) -> Option<Difference> {
        const PLUS: Word = Word::small_integer(1);
        const MINUS: Word = Word::small_integer(-1);
        if constraint.functor().arity() != 5 {
            return None;
        }
        let ([gap, PLUS, lesser, MINUS, greater] | [gap, MINUS, greater, PLUS, lesser]) =
            heap.cells(constraint.cell())
        else {
            return None;
        };
        let resolve = |term| match Domain::resolve(heap, term) {
            (_, None | Some(Domain { values: Values::Ranges { .. }, .. })) => None,
            (variable, Some(domain)) => Some((variable, domain)),
        };
        let gap = gap.as_small_integer()?.into();
        let difference = Difference { lesser: resolve(lesser)?, greater: resolve(greater)?, gap };
        (difference.lesser.0 != difference.greater.0).then_some(difference)
    }

    /// Whether it holds, if the bounds decide that.
    #[inline(always)]
    pub fn truth(&self, heap: &Heap) -> Option<bool> {
        let lesser = self.lesser.1.bounds(heap);
        let greater = self.greater.1.bounds(heap);
        if lesser.0 + self.gap > greater.1 {
            return Some(false);
        }
        (lesser.1 + self.gap <= greater.0).then_some(true)
    }
}

impl Solver<'_> {
    /// Whether a sum that is at most 0 can still hold, if it is a [`Difference`].
    #[inline(always)]
    pub(super) fn propagate_difference(&mut self, constraint: Word) -> Option<bool> {
        let Difference { lesser, greater, gap } = Difference::read(self.heap, constraint)?;
        let (least, lesser_max) = lesser.1.bounds(self.heap);
        let (greater_min, most) = greater.1.bounds(self.heap);
        let min = least + gap;
        let max = most - gap;
        Some(
            (greater_min >= min || self.narrow_domain(greater, min, INFINITY, Notes::NONE))
                && (lesser_max <= max || self.narrow_domain(lesser, -INFINITY, max, Notes::NONE)),
        )
    }

    /// Narrows the variables of a sum in machine words, if its numbers are small and it has too many
    /// variables to be settled for good.
    #[inline(never)]
    pub(super) fn bound_small_sum(&mut self, rule: Rule, constraint: Word) -> Option<bool> {
        let mut terms = std::mem::take(&mut self.state.workspace().weighted);
        let bounds = self.weigh(constraint, &mut terms);
        let holds = bounds.map(|bounds| match tighten(&mut terms, bounds, rule == Rule::Zero) {
            Some(is_settled) => self.narrow_weighted(constraint, &terms, is_settled),
            None => false,
        });
        self.state.workspace().weighted = terms;
        holds
    }

    /// Fills `terms`, and returns the bounds of the sum.
    #[inline(always)]
    fn weigh(&mut self, constraint: Word, terms: &mut Vec<Weighted>) -> Option<(i64, i64)> {
        let small = |value: i64, bits: u32| (value.unsigned_abs() >> bits == 0).then_some(value);
        let heap = &*self.heap;
        let (constant, pairs) = heap.reader().cells[constraint.fields()].split_first()?;
        let mut constant = small(constant.as_small_integer()?, 58)?;
        let mut low = 0;
        let mut high = 0;
        terms.clear();
        for pair in pairs.chunks_exact(2) {
            let coefficient = small(pair[0].as_small_integer()?, 24)?;
            let (variable, domain) = Domain::resolve(heap, pair[1]);
            let Some(domain) = domain else {
                let value = small(variable.as_small_integer()?, 32)?;
                constant = small(constant + coefficient * value, 60)?;
                continue;
            };
            let (min, max) = domain.bounds(heap);
            let min = small(min.try_into().ok()?, 32)?;
            let max = small(max.try_into().ok()?, 32)?;
            let is_negated = coefficient < 0;
            let (min, max) = if is_negated { (-max, -min) } else { (min, max) };
            let weight = coefficient.abs();
            low = small(low + weight * min, 60)?;
            high = small(high + weight * max, 60)?;
            terms.push(Weighted { variable, weight, min, max, is_negated, is_narrowed: false });
        }
        let is_plain = match terms[..] {
            [] | [_] => false,
            [first, second] => {
                let may_unify = constant == 0 && first.weight == second.weight;
                !may_unify && first.variable != second.variable
            }
            [a, b, c] => {
                a.variable != b.variable && a.variable != c.variable && b.variable != c.variable
            }
            _ => self.state.workspace().are_distinct(terms.iter().map(|term| term.variable)),
        };
        is_plain.then_some((constant + low, constant + high))
    }

    /// If the sum `is_settled` with the new bounds, and those are values, it need not run again.
    #[inline(always)]
    fn narrow_weighted(&mut self, constraint: Word, terms: &[Weighted], is_settled: bool) -> bool {
        let mut is_settled = is_settled;
        self.state.workspace().hold(constraint);
        let holds = terms.iter().filter(|term| term.is_narrowed).all(|term| {
            let Weighted { variable, min, max, is_negated, .. } = *term;
            let (min, max) = if is_negated { (-max, -min) } else { (min, max) };
            Domain::on(self.heap, variable).is_some_and(|domain| {
                is_settled &= domain.contains(self.heap, min.into())
                    && domain.contains(self.heap, max.into());
                self.narrow_domain((variable, domain), min.into(), max.into(), Notes::NONE)
            })
        });
        self.state.workspace().release(constraint);
        // The sum of a truth is not posted on its own, and its narrowing has woken the truth.
        if holds && !is_settled && self.state.workspace().latest == Some(constraint) {
            self.schedule(constraint);
        }
        holds
    }
}

/// Narrows `terms` for several rounds at once, unless their sum cannot be at most 0, or be 0. Returns
/// whether another round would change nothing.
#[inline(always)]
fn tighten(terms: &mut [Weighted], bounds: (i64, i64), is_equation: bool) -> Option<bool> {
    const ROUNDS: usize = 16;
    let (mut low, mut high) = bounds;
    let divide = |room: i64, weight: i64| if weight == 1 { room } else { room / weight };
    for _ in 0..ROUNDS {
        let before = (low, high);
        for Weighted { weight, min, max, is_narrowed, .. } in &mut *terms {
            if low > 0 || (is_equation && high < 0) {
                return None;
            }
            if *weight * (*max - *min) > -low {
                let cut = *max - (*min + divide(-low, *weight));
                *max -= cut;
                high -= *weight * cut;
                *is_narrowed = true;
            }
            if is_equation && high >= 0 && *weight * (*max - *min) > high {
                let cut = *max - divide(high, *weight) - *min;
                *min += cut;
                low += *weight * cut;
                *is_narrowed = true;
            }
        }
        if !is_equation || (low, high) == before {
            return Some(true);
        }
    }
    Some(false)
}

pub(super) enum Separation {
    /// Whether it holds.
    Decided(bool),
    /// This variable, resolved, cannot take this value.
    Forbids((Word, Option<Domain>), i64),
}

/// A short cut for a sum that is `x != y + constant`, once one of the two is a small number.
#[inline(always)]
pub(super) fn separate_pair(heap: &Heap, constraint: Word) -> Option<Separation> {
    if constraint.functor().arity() != 5 {
        return None;
    }
    let [constant, first, left, second, right] = heap.cells(constraint.cell());
    let constant = constant.as_small_integer()?;
    let first = as_sign(first)?;
    let second = as_sign(second)?;
    let left = Domain::resolve(heap, left);
    let right = Domain::resolve(heap, right);
    let (rest, sign, other) = match (left.0.as_small_integer(), right.0.as_small_integer()) {
        (Some(left), Some(right)) => {
            return Some(Separation::Decided(constant + first * left + second * right != 0));
        }
        (Some(known), None) => (constant + first * known, second, right),
        (None, Some(known)) => (constant + second * known, first, left),
        (None, None) => return None,
    };
    if !other.0.is_variable() {
        return None;
    }
    Some(Separation::Forbids(other, -sign * rest))
}

/// A coefficient, if it is 1 or -1.
#[inline(always)]
fn as_sign(coefficient: Word) -> Option<i64> {
    let is_sign = coefficient == Word::small_integer(1) || coefficient == Word::small_integer(-1);
    if is_sign { coefficient.as_small_integer() } else { None }
}
