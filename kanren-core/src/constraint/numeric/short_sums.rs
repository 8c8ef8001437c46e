//! Short cuts for the commonest sums: those of two variables, and those whose numbers are small.

use super::domain::{Notes, Values};
use super::linear::Summand;
use super::{Domain, INFINITY, Rule, Solver};
use crate::heap::Heap;
use crate::word::Word;

/// A summand as a positive weight and the bounds of its variable, negated if its coefficient is.
pub(super) struct Weighted {
    weight: i64,
    min: i64,
    max: i64,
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

    /// Narrows the variables of a sum in machine words, if its numbers are small.
    pub(super) fn bound_small_sum(
        &mut self,
        rule: Rule,
        constant: i128,
        summands: &[Summand],
    ) -> Option<bool> {
        if rule == Rule::NonZero {
            return None;
        }
        let mut terms = std::mem::take(&mut self.state.workspace().weighted);
        let holds = self.weigh(constant, summands, &mut terms).map(|bounds| {
            tighten(&mut terms, bounds, rule == Rule::Zero)
                && terms.iter().zip(summands).all(|(term, &(coefficient, variable))| {
                    let Weighted { min, max, is_narrowed, .. } = *term;
                    let (min, max) = if coefficient > 0 { (min, max) } else { (-max, -min) };
                    !is_narrowed || self.narrow(variable, min.into(), max.into())
                })
        });
        self.state.workspace().weighted = terms;
        holds
    }

    /// Fills `terms`, and returns the bounds of the sum.
    #[inline(always)]
    fn weigh(
        &mut self,
        constant: i128,
        summands: &[Summand],
        terms: &mut Vec<Weighted>,
    ) -> Option<(i64, i64)> {
        let small =
            |value: i128, bits: u32| (value.unsigned_abs() >> bits == 0).then_some(value as i64);
        terms.clear();
        let mut low = small(constant, 58)?;
        let mut high = low;
        for &(coefficient, variable) in summands {
            let weight = small(coefficient, 24)?.abs();
            let (min, max) = self.bounds(variable)?;
            let min = small(min, 32)?;
            let max = small(max, 32)?;
            let (min, max) = if coefficient > 0 { (min, max) } else { (-max, -min) };
            low = small((low + weight * min).into(), 61)?;
            high = small((high + weight * max).into(), 61)?;
            terms.push(Weighted { weight, min, max, is_narrowed: false });
        }
        Some((low, high))
    }
}

/// Narrows `terms` for several rounds at once. Returns whether their sum can be at most 0, or be 0.
#[inline(always)]
fn tighten(terms: &mut [Weighted], (mut low, mut high): (i64, i64), is_equation: bool) -> bool {
    const ROUNDS: usize = 16;
    for _ in 0..if is_equation { ROUNDS } else { 1 } {
        let before = (low, high);
        for Weighted { weight, min, max, is_narrowed } in &mut *terms {
            if low > 0 || (is_equation && high < 0) {
                return false;
            }
            if *weight * (*max - *min) > -low {
                let cut = *max - (*min + -low / *weight);
                *max -= cut;
                high -= *weight * cut;
                *is_narrowed = true;
            }
            if is_equation && high >= 0 && *weight * (*max - *min) > high {
                let cut = *max - high / *weight - *min;
                *min += cut;
                low += *weight * cut;
                *is_narrowed = true;
            }
        }
        if (low, high) == before {
            break;
        }
    }
    true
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
