//! Products, quotients, remainders, `abs`, `min` and `max`, by reasoning on bounds.

use super::linear::{ceil_div, floor_div, multiply};
use super::{INFINITY, Operator, Ranges, Solver};
use crate::word::Word;

pub(super) type Bounds = (i128, i128);

/// A product that goes to infinity in place of overflowing.
pub(super) fn times(left: i128, right: i128) -> i128 {
    let is_finite = left.abs() != INFINITY && right.abs() != INFINITY;
    let product = multiply(left, right).filter(|&product| is_finite && product != i128::MIN);
    product.unwrap_or(left.signum() * right.signum() * INFINITY)
}

pub(super) fn corners((a, b): Bounds, (c, d): Bounds, combine: fn(i128, i128) -> i128) -> Bounds {
    let ac = combine(a, c);
    let ad = combine(a, d);
    let bc = combine(b, c);
    let bd = combine(b, d);
    (ac.min(ad).min(bc).min(bd), ac.max(ad).max(bc).max(bd))
}

fn largest_magnitude((min, max): Bounds) -> i128 {
    max.max(-min)
}

/// Infinity divided by anything stays infinite.
fn quotient(dividend: i128, divisor: i128, divide: fn(i128, i128) -> i128) -> i128 {
    if dividend.abs() == INFINITY { dividend * divisor.signum() } else { divide(dividend, divisor) }
}

impl Solver<'_> {
    /// The operator of a `Rule::Operation`, and its two operands and its result, walked.
    #[inline]
    pub(in crate::constraint) fn operation(&self, constraint: Word) -> (Operator, [Word; 3]) {
        let [operator, left, right, result] = self.heap.cells(constraint.cell());
        let operator = Operator::ALL[operator.as_small_integer().unwrap_or(0) as usize];
        (operator, [self.heap.walk(left), self.heap.walk(right), self.heap.walk(result)])
    }

    pub(super) fn propagate_operation(&mut self, constraint: Word) -> bool {
        let (operator, terms) = self.operation(constraint);
        self.bound_operation(operator, terms)
            && match operator {
                Operator::Div | Operator::Rem => self.narrow_division(operator, terms),
                Operator::Mul if terms[0] != terms[1] => self.narrow_polynomial(terms),
                _ => true,
            }
    }

    fn bound_operation(&mut self, operator: Operator, [left, right, result]: [Word; 3]) -> bool {
        let (Some(x), Some(y), Some(z)) =
            (self.bounds(left), self.bounds(right), self.bounds(result))
        else {
            return false;
        };
        match operator {
            Operator::Mul if left == right => {
                let least = if x.0 <= 0 && 0 <= x.1 { 0 } else { x.0.abs().min(x.1.abs()) };
                let root =
                    |square: i128| if square == INFINITY { square } else { square.max(0).isqrt() };
                let least_root = root(z.0) + i128::from(times(root(z.0), root(z.0)) < z.0);
                self.narrow(
                    result,
                    times(least, least),
                    times(largest_magnitude(x), largest_magnitude(x)),
                ) && self.narrow_magnitude(left, (least_root, root(z.1)))
            }
            Operator::Mul => {
                let (min, max) = corners(x, y, times);
                self.narrow(result, min, max)
                    && self.narrow_factor(left, y, z)
                    && self.narrow_factor(right, x, z)
            }
            Operator::Div => {
                self.remove(right, 0) && self.propagate_quotient([left, result], x, y, z)
            }
            Operator::Rem if x.0 == x.1 && y.0 == y.1 => {
                x.0.checked_rem(y.0).is_some_and(|value| self.narrow(result, value, value))
            }
            Operator::Rem => {
                let most = largest_magnitude(y) - i128::from(largest_magnitude(y) != INFINITY);
                self.remove(right, 0)
                    && self.narrow(result, x.0.min(0).max(-most), x.1.max(0).min(most))
                    && self.narrow(
                        left,
                        if z.0 > 0 { z.0 } else { -INFINITY },
                        if z.1 < 0 { z.1 } else { INFINITY },
                    )
            }
            Operator::Min => {
                self.narrow(result, x.0.min(y.0), x.1.min(y.1))
                    && self.narrow(left, z.0, if y.0 > z.1 { z.1 } else { INFINITY })
                    && self.narrow(right, z.0, if x.0 > z.1 { z.1 } else { INFINITY })
            }
            Operator::Max => {
                self.narrow(result, x.0.max(y.0), x.1.max(y.1))
                    && self.narrow(left, if y.1 < z.0 { z.0 } else { -INFINITY }, z.1)
                    && self.narrow(right, if x.1 < z.0 { z.0 } else { -INFINITY }, z.1)
            }
            _ => {
                self.narrow(result, x.0.max(-x.1).max(0), largest_magnitude(x))
                    && self.narrow_magnitude(left, (z.0.max(0), z.1))
            }
        }
    }

    fn narrow_magnitude(&mut self, term: Word, (min, max): Bounds) -> bool {
        min <= max && self.restrict(term, &Ranges::union(&[(-max, -min), (min, max)]))
    }

    /// Narrows `factor` so that `factor * other` can be `product`.
    fn narrow_factor(&mut self, factor: Word, other: Bounds, product: Bounds) -> bool {
        let can_be_zero = |(min, max): Bounds| min <= 0 && 0 <= max;
        if can_be_zero(other) && can_be_zero(product) {
            return true;
        }
        let signs = [(other.0, other.1.min(-1)), (other.0.max(1), other.1)];
        let mut quotients = Vec::new();
        for &divisors in &signs {
            if divisors.0 <= divisors.1 {
                let min = corners(product, divisors, |z, y| quotient(z, y, ceil_div)).0;
                let max = corners(product, divisors, |z, y| quotient(z, y, floor_div)).1;
                quotients.push((min, max));
            }
        }
        self.restrict(factor, &Ranges::union(&quotients))
            && (can_be_zero(product) || self.remove(factor, 0))
    }

    fn propagate_quotient(
        &mut self,
        [dividend, result]: [Word; 2],
        x: Bounds,
        y: Bounds,
        z: Bounds,
    ) -> bool {
        if y.0 <= 0 && 0 <= y.1 {
            return self.narrow(result, -largest_magnitude(x), largest_magnitude(x));
        }
        let (min, max) = corners(x, y, |x, y| quotient(x, y, |x, y| x / y));
        // The dividend is the quotient times the divisor, give or take a remainder.
        let products = corners(z, y, times);
        let slack = largest_magnitude(y) - 1;
        let least = if products.0 > 0 {
            products.0
        } else {
            products.0.saturating_sub(slack).max(-INFINITY)
        };
        let most = if products.1 < 0 { products.1 } else { products.1.saturating_add(slack) };
        self.narrow(result, min, max) && self.narrow(dividend, least, most)
    }
}
