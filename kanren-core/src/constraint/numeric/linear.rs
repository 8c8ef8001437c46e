//! Linear sums that are zero, are not zero, or are at most zero.

use super::domain::Notes;
use super::extremes::Extreme;
use super::{INFINITY, LAST_EXACT, Rule, Solver};
use crate::collecting::CollectVec;
use crate::error::Error;
use crate::word::Word;
use rustc_hash::FxHashMap;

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

/// Whether the greatest common divisor of the coefficients divides `constant`.
pub(super) fn is_divisible(constant: i128, summands: &[Summand]) -> bool {
    let coefficients = summands.iter().map(|(coefficient, _)| coefficient.unsigned_abs());
    constant.unsigned_abs().is_multiple_of(coefficients.fold(0, gcd))
}

/// `None` if a coefficient overflows.
#[cold]
fn add_up_repeats(summands: &mut Vec<Summand>) -> Option<()> {
    let mut totals = FxHashMap::<Word, i128>::default();
    for &(coefficient, variable) in &*summands {
        let total = totals.entry(variable).or_default();
        *total =
            total.checked_add(coefficient).filter(|sum| sum.unsigned_abs() < INFINITY as u128)?;
    }
    summands.retain_mut(|(coefficient, variable)| {
        *coefficient = totals.remove(variable).unwrap_or(0);
        *coefficient != 0
    });
    Some(())
}

impl Solver<'_> {
    /// Posts that `terms` add up to `total`. They must have their domains.
    pub fn post_total(&mut self, terms: &[Word], total: Word) -> bool {
        self.post_weighted_total(terms.iter().map(|&term| (1, term)).collect_vec(), total)
    }

    /// [`Self::post_total`], where each term has a weight.
    pub fn post_weighted_total(&mut self, mut terms: Vec<(i128, Word)>, total: Word) -> bool {
        terms.push((-1, total));
        self.post_sum(Rule::Zero, Sum { constant: 0, terms })
    }

    /// Posts that `terms` add up to at most `most`. They must have their domains.
    pub fn post_at_most(&mut self, terms: &[Word], most: i128) -> bool {
        let terms = terms.iter().map(|&term| (1, term)).collect_vec();
        self.post_sum(Rule::NonPositive, Sum { constant: -most, terms })
    }

    pub(super) fn post_sum(&mut self, rule: Rule, sum: Sum) -> bool {
        let Some(Sum { constant, terms: summands }) = self.simplify(sum) else { return false };
        if let Some(holds) = self.solve_directly(rule, constant, &summands) {
            return holds;
        }
        if rule != Rule::NonPositive && !is_divisible(constant, &summands) {
            return rule == Rule::NonZero;
        }
        let constraint = self.write_sum(rule, constant, &summands);
        self.repost(constraint);
        rule != Rule::Zero || self.join_equation(&summands)
    }

    /// The same sum, with terms that are summands and that fit in one compound.
    pub(super) fn simplify(&mut self, sum: Sum) -> Option<Sum> {
        let mut summands = Vec::with_capacity(sum.terms.len());
        let mut constant = sum.constant;
        for &(coefficient, term) in &sum.terms {
            constant = self.add_summand(constant, coefficient, term, &mut summands)?;
        }
        self.merge_summands(&mut summands)?;
        // A compound has a limit on its fields, so a very long sum goes on in a second one.
        if summands.len() > MOST_SUMMANDS {
            let rest = self.intermediate();
            let mut terms = summands.split_off(MOST_SUMMANDS - 1);
            terms.push((-1, rest));
            summands.push((1, rest));
            self.post_sum(Rule::Zero, Sum { constant: 0, terms }).then_some(())?;
        }
        Some(Sum { constant, terms: summands })
    }

    pub(super) fn write_sum(&mut self, rule: Rule, constant: i128, summands: &[Summand]) -> Word {
        let mut fields = Vec::with_capacity(1 + 2 * summands.len());
        fields.push(self.heap.integer(constant.into()));
        for &(coefficient, variable) in summands {
            fields.extend_from_slice(&[self.heap.integer(coefficient.into()), variable]);
        }
        rule.applied_to(self.heap, &fields)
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
        if coefficient != 0 {
            summands.push((coefficient, term));
        }
        Some(constant)
    }

    /// Adds up the summands that have the same variable.
    #[inline(always)]
    fn merge_summands(&mut self, summands: &mut Vec<Summand>) -> Option<()> {
        let is_distinct = match summands[..] {
            [] | [_] => true,
            [(_, first), (_, second)] => first != second,
            _ => self.state.workspace().are_distinct(summands.iter().map(|summand| summand.1)),
        };
        (is_distinct || add_up_repeats(summands).is_some() || self.raise(Error::Overflow))
            .then_some(())
    }

    /// Reads a constraint as it now stands: fills `summands`, and returns the constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
        self.merge_summands(summands)?;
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

    #[inline(always)]
    pub(super) fn propagate_sum(&mut self, rule: Rule, constraint: Word) -> bool {
        if rule == Rule::NonPositive
            && let Some(holds) = self.propagate_difference(constraint)
        {
            return holds;
        }
        self.state.workspace().spend(constraint.functor().arity());
        let small = (rule != Rule::NonZero).then(|| self.bound_small_sum(rule, constraint));
        small.flatten().unwrap_or_else(|| self.propagate_any_sum(rule, constraint))
    }

    pub(super) fn propagate_any_sum(&mut self, rule: Rule, constraint: Word) -> bool {
        if let Some(extreme) = Extreme::of_sum(self.heap, rule, constraint) {
            return self.propagate_extreme(extreme);
        }
        let mut summands = std::mem::take(&mut self.state.workspace().summands);
        let holds = self.read_sum(constraint, &mut summands).is_some_and(|constant| {
            let settled = self.solve_directly(rule, constant, &summands);
            settled.unwrap_or_else(|| match rule {
                Rule::NonZero => true,
                Rule::Zero => {
                    self.bound_sum(1, constant, &summands)
                        && self.bound_sum(-1, constant, &summands)
                }
                _ => self.bound_sum(1, constant, &summands),
            })
        });
        self.state.workspace().summands = summands;
        holds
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
                    self.narrow(variable, -INFINITY, floor_div(room, coefficient).max(-LAST_EXACT))
                }
                Some(room) => {
                    self.narrow(variable, ceil_div(room, coefficient).min(LAST_EXACT), INFINITY)
                }
            }
        })
    }
}

/// A checked product of `i128`s is slow, and the factors nearly always fit in half the width.
#[inline(always)]
pub(super) fn multiply(left: i128, right: i128) -> Option<i128> {
    match (i64::try_from(left), i64::try_from(right)) {
        (Ok(left), Ok(right)) => Some(i128::from(left) * i128::from(right)),
        _ => left.checked_mul(right),
    }
}
