//! Linear sums that are zero, are not zero, or are at most zero.

use super::domain::Notes;
use super::{Domain, INFINITY, Rule, Solver};
use crate::heap::Heap;
use crate::word::Word;

const MOST_SUMMANDS: usize = 8_000;

/// `constant + coefficient * term + …`
#[derive(Default)]
pub(super) struct Sum {
    pub constant: i128,
    pub terms: Vec<(i128, Word)>,
}

/// A coefficient that is not 0, and an unbound variable.
pub(super) type Summand = (i128, Word);

/// `dividend / divisor`, rounded down.
#[inline]
pub(in crate::constraint) fn floor_div(dividend: i128, divisor: i128) -> i128 {
    match (divisor, i64::try_from(dividend), i64::try_from(divisor)) {
        (1, ..) => dividend,
        (..=-1, ..) => floor_div(dividend.saturating_neg(), -divisor),
        (_, Ok(dividend), Ok(divisor)) => dividend.div_euclid(divisor).into(),
        _ => dividend.div_euclid(divisor),
    }
}

#[inline]
pub(in crate::constraint) fn ceil_div(dividend: i128, divisor: i128) -> i128 {
    floor_div(dividend.saturating_neg(), divisor).saturating_neg()
}

pub(in crate::constraint) fn gcd(first: u128, second: u128) -> u128 {
    if second == 0 { first } else { gcd(second, first % second) }
}

impl Solver<'_> {
    /// Posts that `terms` add up to `total`. They must have their domains.
    pub fn post_total(&mut self, terms: &[Word], total: Word) -> bool {
        let mut sum = Sum::default();
        for &term in terms {
            sum.terms.push((1, term));
        }
        sum.terms.push((-1, total));
        self.post_sum(Rule::Zero, sum)
    }

    pub(super) fn post_sum(&mut self, rule: Rule, sum: Sum) -> bool {
        let mut summands = Vec::with_capacity(sum.terms.len());
        let mut constant = sum.constant;
        for &(coefficient, term) in &sum.terms {
            let Some(added) = self.add_summand(constant, coefficient, term, &mut summands) else {
                return false;
            };
            constant = added;
        }
        if let Some(holds) = self.solve_directly(rule, constant, &summands) {
            return holds;
        }
        let mut divisor = 0;
        for (coefficient, _) in &summands {
            divisor = gcd(divisor, coefficient.unsigned_abs());
        }
        if rule != Rule::NonPositive && !constant.unsigned_abs().is_multiple_of(divisor) {
            return rule == Rule::NonZero;
        }
        // A compound has a limit on its fields, so a very long sum goes on in a second one.
        if summands.len() > MOST_SUMMANDS {
            let rest = self.intermediate();
            let mut terms = summands.split_off(MOST_SUMMANDS - 1);
            terms.push((-1, rest));
            summands.push((1, rest));
            if !self.post_sum(Rule::Zero, Sum { constant: 0, terms }) {
                return false;
            }
        }
        let mut fields = Vec::with_capacity(1 + 2 * summands.len());
        fields.push(self.heap.integer(constant.into()));
        for &(coefficient, variable) in &summands {
            fields.extend_from_slice(&[self.heap.integer(coefficient.into()), variable]);
        }
        self.post(rule, &fields);
        rule != Rule::Zero || self.join_equation(&summands)
    }

    /// Returns the new constant. `None` means failure.
    #[inline(always)]
    fn add_summand(
        &mut self,
        constant: i128,
        coefficient: i128,
        term: Word,
        summands: &mut Vec<Summand>,
    ) -> Option<i128> {
        let term = self.heap.walk(term);
        if !term.is_variable() {
            let value = self.value(term)?;
            return self.checked(
                multiply(coefficient, value).and_then(|product| constant.checked_add(product)),
            );
        }
        match summands.iter().position(|summand| summand.1 == term) {
            Some(index) if summands[index].0 == -coefficient => _ = summands.remove(index),
            Some(index) => summands[index].0 += coefficient,
            None if coefficient != 0 => summands.push((coefficient, term)),
            None => {}
        }
        Some(constant)
    }

    /// Reads a constraint as it now stands: fills `summands`, and returns the constant.
    #[inline(always)]
    pub(super) fn read_sum(
        &mut self,
        constraint: Word,
        summands: &mut Vec<Summand>,
    ) -> Option<i128> {
        summands.clear();
        let mut constant = self.value(self.heap.cell(constraint.cell()))?;
        for index in 0..constraint.functor().arity() / 2 {
            let [coefficient, term] = self.heap.cells(constraint.cell() + 1 + 2 * index);
            let coefficient = self.value(coefficient)?;
            constant = self.add_summand(constant, coefficient, term, summands)?;
        }
        Some(constant)
    }

    /// Whether the sum can hold, if it is simple enough to be settled now and for good.
    #[inline(always)]
    fn solve_directly(&mut self, rule: Rule, constant: i128, summands: &[Summand]) -> Option<bool> {
        Some(match (rule, summands) {
            (Rule::Zero, []) => constant == 0,
            (Rule::NonZero, []) => constant != 0,
            (_, []) => constant <= 0,
            (Rule::NonPositive, &[(coefficient @ 1.., variable)]) => self.narrow_as(
                variable,
                -INFINITY,
                floor_div(-constant, coefficient),
                Notes::STATED_MAX,
            ),
            (Rule::NonPositive, &[(coefficient, variable)]) => self.narrow_as(
                variable,
                ceil_div(-constant, coefficient),
                INFINITY,
                Notes::STATED_MIN,
            ),
            (_, &[(coefficient, variable)]) => {
                let root = floor_div(-constant, coefficient);
                match (rule, multiply(root, coefficient) == Some(-constant)) {
                    (Rule::Zero, is_exact) => is_exact && self.narrow(variable, root, root),
                    (_, is_exact) => !is_exact || self.remove(variable, root),
                }
            }
            (Rule::Zero, &[(first, left), (second, right)])
                if constant == 0 && first == -second =>
            {
                self.heap.unify(left, right)
            }
            _ => return None,
        })
    }

    pub(super) fn propagate_sum(&mut self, rule: Rule, constraint: Word) -> bool {
        let mut summands = std::mem::take(&mut self.state.workspace().summands);
        let holds = self.read_sum(constraint, &mut summands).is_some_and(|constant| {
            let settled = self.solve_directly(rule, constant, &summands);
            settled.or_else(|| self.bound_small_sum(rule, constant, &summands)).unwrap_or_else(
                || match rule {
                    Rule::NonZero => true,
                    Rule::Zero => {
                        self.bound_sum(1, constant, &summands)
                            && self.bound_sum(-1, constant, &summands)
                    }
                    _ => self.bound_sum(1, constant, &summands),
                },
            )
        });
        self.state.workspace().summands = summands;
        holds
    }

    /// [`Self::bound_sum`] in machine words and for several rounds at once, if the sum is short and
    /// its numbers are small.
    fn bound_small_sum(
        &mut self,
        rule: Rule,
        constant: i128,
        summands: &[Summand],
    ) -> Option<bool> {
        const MOST: usize = 16;
        const ROUNDS: usize = 16;
        let small =
            |value: i128, bits: u32| (value.unsigned_abs() >> bits == 0).then_some(value as i64);
        if rule == Rule::NonZero || summands.len() > MOST {
            return None;
        }
        let constant = small(constant, 58)?;
        // Each is a positive weight and the bounds of its variable, negated if the coefficient is.
        let mut terms = [(0, 0, 0); MOST];
        let mut low = constant;
        let mut high = constant;
        for (index, &(coefficient, variable)) in summands.iter().enumerate() {
            let term = &mut terms[index];
            let weight = small(coefficient, 24)?.abs();
            let (min, max) = self.bounds(variable)?;
            let min = small(min, 32)?;
            let max = small(max, 32)?;
            *term = if coefficient > 0 { (weight, min, max) } else { (weight, -max, -min) };
            low += weight * term.1;
            high += weight * term.2;
        }
        let is_equation = rule == Rule::Zero;
        let mut narrowed = 0u32;
        for _ in 0..ROUNDS {
            let before = (low, high);
            for (index, (weight, min, max)) in terms[..summands.len()].iter_mut().enumerate() {
                if low > 0 || (is_equation && high < 0) {
                    return Some(false);
                }
                if *weight * (*max - *min) > -low {
                    let cut = *max - (*min + -low / *weight);
                    *max -= cut;
                    high -= *weight * cut;
                    narrowed |= 1 << index;
                }
                if is_equation && high >= 0 && *weight * (*max - *min) > high {
                    let cut = *max - high / *weight - *min;
                    *min += cut;
                    low += *weight * cut;
                    narrowed |= 1 << index;
                }
            }
            if (low, high) == before {
                break;
            }
        }
        for (index, &(coefficient, variable)) in summands.iter().enumerate() {
            let (_, min, max) = terms[index];
            let (min, max) = if coefficient > 0 { (min, max) } else { (-max, -min) };
            if narrowed >> index & 1 == 1 && !self.narrow(variable, min.into(), max.into()) {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The least value of a summand, unless it has none.
    #[inline]
    pub(super) fn least(&mut self, coefficient: i128, term: Word) -> Option<i128> {
        let (min, max) = self.bounds(term)?;
        let extreme = if coefficient > 0 { min } else { max };
        multiply(coefficient, extreme).filter(|_| extreme.abs() != INFINITY)
    }

    /// Narrows the variables so that `sign * sum <= 0` is possible with each of their bounds.
    fn bound_sum(&mut self, sign: i128, constant: i128, summands: &[Summand]) -> bool {
        // With one summand that has no least value, only that one can be bounded.
        let mut total = sign * constant;
        let mut unbounded = None;
        for (index, &(coefficient, variable)) in summands.iter().enumerate() {
            match self
                .least(sign * coefficient, variable)
                .and_then(|least| total.checked_add(least))
            {
                Some(sum) => total = sum,
                None if unbounded.replace(index).is_some() => return true,
                None => {}
            }
        }
        let bounded = unbounded.map_or(summands, |only| std::slice::from_ref(&summands[only]));
        bounded.iter().all(|&(coefficient, variable)| {
            let coefficient = sign * coefficient;
            let own = if unbounded.is_some() { Some(0) } else { self.least(coefficient, variable) };
            match own.and_then(|own| own.checked_sub(total)) {
                None => true,
                Some(room) if coefficient > 0 => {
                    self.narrow(variable, -INFINITY, floor_div(room, coefficient))
                }
                Some(room) => self.narrow(variable, ceil_div(room, coefficient), INFINITY),
            }
        })
    }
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

/// A checked product of `i128`s is slow, and the factors nearly always fit in half the width.
#[inline(always)]
pub(super) fn multiply(left: i128, right: i128) -> Option<i128> {
    match (i64::try_from(left), i64::try_from(right)) {
        (Ok(left), Ok(right)) => Some(i128::from(left) * i128::from(right)),
        _ => left.checked_mul(right),
    }
}
