//! Linear sums over numbered variables.
//!
//! An operation that overflows gives `None`. Its caller then does without that row, which can lose
//! a conclusion but never a solution.

use crate::constraint::numeric::linear::multiply;
use crate::constraint::numeric::{ceil_div, gcd};

/// A variable, and a coefficient that is not 0.
pub(super) type Term = (usize, i128);

/// `constant + coefficient * variable + …`, by ascending variable. No number in it is `i128::MIN`,
/// so each can be negated.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub terms: Vec<Term>,
    pub constant: i128,
}

/// `left + factor * right`
fn add_product(left: i128, factor: i128, right: i128) -> Option<i128> {
    left.checked_add(multiply(factor, right)?).filter(|&sum| sum != i128::MIN)
}

impl Row {
    pub fn number(constant: i128) -> Row {
        Row { terms: Vec::new(), constant }
    }

    pub fn variable(variable: usize) -> Row {
        Row { terms: vec![(variable, 1)], constant: 0 }
    }

    /// `constant + factor * row + …`
    pub fn sum(constant: i128, parts: &[(i128, &Row)]) -> Option<Row> {
        let start = Row::number(add_product(0, 1, constant)?);
        parts.iter().try_fold(start, |sum, &(factor, row)| sum.combined(1, factor, row))
    }

    pub fn as_number(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn coefficient(&self, variable: usize) -> i128 {
        let place = self.terms.binary_search_by_key(&variable, |term| term.0);
        place.map_or(0, |place| self.terms[place].1)
    }

    /// The fuel that making it takes: an allocation, and then its terms.
    pub fn cost(&self) -> usize {
        4 + self.terms.len()
    }

    /// `own_factor * self + factor * other`
    pub fn combined(&self, own_factor: i128, factor: i128, other: &Row) -> Option<Row> {
        let mix = |own, others| add_product(multiply(own_factor, own)?, factor, others);
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut left = self.terms.iter().peekable();
        let mut right = other.terms.iter().peekable();
        while let Some(variable) =
            left.peek().into_iter().chain(right.peek()).map(|term| term.0).min()
        {
            let own = left.next_if(|term| term.0 == variable).map_or(0, |term| term.1);
            let others = right.next_if(|term| term.0 == variable).map_or(0, |term| term.1);
            let coefficient = mix(own, others)?;
            if coefficient != 0 {
                terms.push((variable, coefficient));
            }
        }
        Some(Row { terms, constant: mix(self.constant, other.constant)? })
    }

    /// A positive multiple of `self`, plus the multiple of `other` that cancels `variable`.
    pub fn cancelled(&self, variable: usize, other: &Row) -> Option<Row> {
        let own = self.coefficient(variable);
        let others = other.coefficient(variable);
        let common = gcd(own.unsigned_abs(), others.unsigned_abs()) as i128;
        self.combined(others.abs() / common, -own * others.signum() / common, other)
    }

    /// The greatest common divisor of the coefficients, or 1 if there are none.
    pub fn divisor(&self) -> i128 {
        let mut divisor = 0;
        for (_, coefficient) in &self.terms {
            divisor = gcd(coefficient.unsigned_abs(), divisor);
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1) as i128
    }

    /// Whether the sum passes the test of divisibility for being 0.
    pub fn can_be_zero(&self) -> bool {
        self.as_number().map_or_else(|| self.constant % self.divisor() == 0, |number| number == 0)
    }

    /// In lowest terms. The constant is rounded up, so it is at most 0 for the same integers.
    pub fn reduced(mut self) -> Row {
        let divisor = self.divisor();
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = ceil_div(self.constant, divisor);
        }
        self
    }
}
