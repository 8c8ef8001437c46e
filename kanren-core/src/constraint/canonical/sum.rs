//! Linear sums over numbered variables. An operation that would overflow gives `None`.

use crate::collecting::CollectVec;
use crate::constraint::numeric::{INFINITY, Ranges, ceil_div, floor_div, gcd};

/// A derived coefficient stays below this, so that the solver can multiply it by any 64-bit value.
const LARGEST_COEFFICIENT: i128 = 1 << 40;

/// How a sum compares with zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sense {
    Zero,
    NonPositive,
    NonZero,
}

/// No number in it reaches [`INFINITY`] in magnitude, so each can be negated.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sum {
    /// Variables in rising order, each with a coefficient that is not 0.
    pub terms: Vec<(usize, i128)>,
    pub constant: i128,
}

/// A linear constraint.
pub(super) type Linear = (Sense, Sum);

/// `total + factor * value`
fn add_product(total: i128, factor: i128, value: i128) -> Option<i128> {
    let result = total.checked_add(factor.checked_mul(value)?)?;
    (result.unsigned_abs() < INFINITY.unsigned_abs()).then_some(result)
}

impl Sum {
    /// `variable - value`
    pub fn offset(variable: usize, value: i128) -> Sum {
        Sum { terms: vec![(variable, 1)], constant: -value }
    }

    /// The sums that are at most zero when `variable` is within these bounds.
    pub fn of_bounds(variable: usize, (min, max): (i128, i128)) -> impl Iterator<Item = Sum> {
        let lower = (min != -INFINITY).then(|| Sum::offset(variable, min).negated());
        lower.into_iter().chain((max != INFINITY).then(|| Sum::offset(variable, max)))
    }

    pub fn coefficient(&self, variable: usize) -> i128 {
        self.terms.iter().find(|term| term.0 == variable).map_or(0, |term| term.1)
    }

    pub fn add_variable(&mut self, coefficient: i128, variable: usize) -> Option<()> {
        let place = self.terms.partition_point(|term| term.0 < variable);
        if self.terms.get(place).is_none_or(|term| term.0 != variable) {
            self.terms.insert(place, (variable, 0));
        }
        self.terms[place].1 = add_product(self.terms[place].1, 1, coefficient)?;
        if self.terms[place].1 == 0 {
            self.terms.remove(place);
        }
        Some(())
    }

    pub fn add_number(&mut self, coefficient: i128, value: i128) -> Option<()> {
        self.constant = add_product(self.constant, coefficient, value)?;
        Some(())
    }

    pub fn plus(&self, value: i128) -> Option<Sum> {
        Some(Sum { terms: self.terms.clone(), constant: add_product(self.constant, 1, value)? })
    }

    pub fn negated(&self) -> Sum {
        let terms = self.terms.iter().map(|&(variable, coefficient)| (variable, -coefficient));
        Sum { terms: terms.collect_vec(), constant: -self.constant }
    }

    /// A positive multiple of this sum, plus the multiple of `other` that cancels `variable`.
    pub fn cancel(&self, variable: usize, other: &Sum) -> Option<Sum> {
        let own = self.coefficient(variable);
        if own == 0 {
            return Some(self.clone());
        }
        let pivot = other.coefficient(variable);
        let mut result = Sum::default();
        for (factor, sum) in [(pivot.abs(), self), (-own * pivot.signum(), other)] {
            result.add_number(factor, sum.constant)?;
            for &(variable, coefficient) in &sum.terms {
                result.add_variable(add_product(0, factor, coefficient)?, variable)?;
            }
        }
        result.terms.iter().all(|term| term.1.abs() < LARGEST_COEFFICIENT).then_some(result)
    }

    /// The one form that the constraint shares with its multiples.
    pub fn reduced(mut self, sense: Sense) -> Linear {
        let Some(&(_, first)) = self.terms.first() else { return (sense, self) };
        let divisor = self.terms.iter().fold(0, |all, term| gcd(all, term.1.unsigned_abs()));
        let sign = if sense == Sense::NonPositive { 1 } else { first.signum() };
        let divisor = sign * divisor as i128;
        if sense != Sense::NonPositive && self.constant % divisor != 0 {
            return (sense, Sum { terms: Vec::new(), constant: 1 });
        }
        self.terms.iter_mut().for_each(|term| term.1 /= divisor);
        self.constant = ceil_div(self.constant, divisor);
        (sense, self)
    }

    /// Whether the constraint holds, if it has no variable.
    pub fn verdict(&self, sense: Sense) -> Option<bool> {
        self.terms.is_empty().then_some(match sense {
            Sense::Zero => self.constant == 0,
            Sense::NonPositive => self.constant <= 0,
            Sense::NonZero => self.constant != 0,
        })
    }

    /// The variable of a reduced constraint that has only one, and the values that it allows.
    pub fn as_domain(&self, sense: Sense) -> Option<(usize, Ranges)> {
        let [(variable, sign)] = self.terms[..] else { return None };
        let root = floor_div(-self.constant, sign);
        let allowed = match sense {
            Sense::Zero => Ranges::between(root, root),
            Sense::NonZero => Ranges::all_but(root),
            Sense::NonPositive if sign > 0 => Ranges::between(-INFINITY, root),
            Sense::NonPositive => Ranges::between(root, INFINITY),
        };
        Some((variable, allowed))
    }

    /// `[x, y]`, if the sum is `x - y`.
    pub fn as_difference(&self) -> Option<[usize; 2]> {
        match self.terms[..] {
            [(first, 1), (second, -1)] if self.constant == 0 => Some([first, second]),
            _ => None,
        }
    }

    /// If the sum is `±variable ± other + constant`: the values of `variable` that make it zero, as
    /// `other` runs through its domain.
    pub fn roots<'a>(
        &self,
        variable: usize,
        domain: impl Fn(usize) -> Option<&'a Ranges>,
    ) -> Option<Ranges> {
        let [first @ (_, 1 | -1), second @ (_, 1 | -1)] = self.terms[..] else { return None };
        let (own, other) = if first.0 == variable { (first, second) } else { (second, first) };
        let root = |value: i128| match value.abs() {
            INFINITY => Some(-own.1 * other.1 * value),
            _ => Some(-own.1 * add_product(self.constant, other.1, value)?),
        };
        let mut roots = Vec::new();
        for &(min, max) in &domain(other.0)?.0 {
            let ends = [root(min)?, root(max)?];
            roots.push((ends[0].min(ends[1]), ends[0].max(ends[1])));
        }
        Some(Ranges::union(&roots))
    }
}
