//! Narrows all three terms of a quotient or a remainder, where their domains are wide.
//!
//! Division rounds towards zero, so for each sign of the dividend and of the divisor it is the
//! division of their magnitudes: `x == q * y + r` with `0 <= r < y`.

use super::nonlinear::{Bounds, times};
use super::{INFINITY, Operator, Ranges, Solver, ceil_div};
use crate::collecting::CollectVec;
use crate::word::Word;

/// The magnitudes of those `values` that are 0 or have this `sign`.
fn magnitudes(values: &Ranges, sign: i128) -> Ranges {
    let mut signed: Vec<Bounds> =
        values.0.iter().map(|&range| with_sign(range, sign)).collect_vec();
    if sign < 0 {
        signed.reverse();
    }
    Ranges(signed).intersection(&Ranges::between(0, INFINITY))
}

fn with_sign((min, max): Bounds, sign: i128) -> Bounds {
    if sign < 0 { (-max, -min) } else { (min, max) }
}

fn meet(bounds: Bounds, min: i128, max: i128) -> Option<Bounds> {
    Some((bounds.0.max(min), bounds.1.min(max))).filter(|(min, max)| min <= max)
}

/// An upper bound on `dividend / divisor`, for one on the dividend. A divisor of 0 gives none.
fn at_most(dividend: i128, divisor: i128) -> i128 {
    if dividend == INFINITY || divisor == 0 { INFINITY } else { dividend / divisor }
}

/// An upper bound on `bound - amount`.
fn less(bound: i128, amount: i128) -> i128 {
    if bound == INFINITY { INFINITY } else { bound - amount }
}

/// A lower bound on `dividend / divisor`, for an upper one on the divisor.
fn at_least(dividend: i128, divisor: i128) -> i128 {
    if divisor == INFINITY { 0 } else { dividend / divisor }
}

/// The magnitudes that can satisfy `x / y == q`.
fn divide(x: Bounds, y: Bounds, q: Bounds) -> Option<[Bounds; 3]> {
    let q = meet(q, at_least(x.0, y.1), at_most(x.1, y.0))?;
    let above = q.1.saturating_add(1);
    let y = meet(y, at_least(x.0, above).saturating_add(1), at_most(x.1, q.0))?;
    let x = meet(x, times(q.0, y.0), less(times(above, y.1), 1))?;
    Some([x, y, q])
}

/// The magnitudes that can satisfy `x % y == r`, with `r` among `remainders`.
fn take_remainder(x: Bounds, y: Bounds, remainders: &Ranges) -> Option<[Bounds; 3]> {
    let remainders = remainders.intersection(&Ranges::between(0, x.1.min(less(y.1, 1))));
    let r = remainders.bounds()?;
    let y = meet(y, r.0.saturating_add(1), INFINITY)?;
    let multiple = ((x.0 - r.1).max(0), less(x.1, r.0));
    let q = meet((0, INFINITY), ceil_div(multiple.0, y.1), at_most(multiple.1, y.0))?;
    let y = meet(y, ceil_div(multiple.0, q.1.max(1)), at_most(multiple.1, q.0))?;
    let multiple = (times(q.0, y.0), times(q.1, y.1));
    let r = meet(r, x.0 - multiple.1, less(x.1, multiple.0))?;
    let x = meet(x, multiple.0.saturating_add(r.0), multiple.1.saturating_add(r.1))?;
    let x = if y.0 == y.1 && y.1 != INFINITY { nearest_members(x, y.0, &remainders)? } else { x };
    Some([x, y, r])
}

/// Moves each bound inwards, to the first number whose remainder is among `remainders`.
fn nearest_members(x: Bounds, divisor: i128, remainders: &Ranges) -> Option<Bounds> {
    let (least, greatest) = remainders.bounds()?;
    let low = x.0 % divisor;
    let next = remainders.0.iter().find(|range| range.1 >= low);
    let rise = next.map_or_else(|| divisor - low + least, |range| range.0.max(low) - low);
    let high = x.1 % divisor;
    let previous = remainders.0.iter().rfind(|range| range.0 <= high);
    let fall = previous.map_or_else(|| divisor - greatest + high, |range| high - range.1.min(high));
    meet(x, x.0.saturating_add(rise), less(x.1, fall))
}

impl Solver<'_> {
    /// It keeps to bounds, as an answer would have to show each gap.
    pub(super) fn narrow_division(&mut self, operator: Operator, terms: [Word; 3]) -> bool {
        let sources = terms.map(|term| self.wide_source(term));
        if sources == [None; 3] {
            return true;
        }
        let [dividends, divisors, results] = terms.map(|term| self.ranges(term));
        let mut hulls = [(INFINITY, -INFINITY); 3];
        for (x_sign, y_sign) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let z_sign = if operator == Operator::Div { x_sign * y_sign } else { x_sign };
            let narrowed = magnitudes(&dividends, x_sign).bounds().and_then(|x| {
                let y = meet(magnitudes(&divisors, y_sign).bounds()?, 1, INFINITY)?;
                let z = magnitudes(&results, z_sign);
                match operator {
                    Operator::Div => divide(x, y, z.bounds()?),
                    _ => take_remainder(x, y, &z),
                }
            });
            let signed = narrowed.into_iter().flatten().zip([x_sign, y_sign, z_sign]);
            for (hull, (bounds, sign)) in hulls.iter_mut().zip(signed) {
                let (min, max) = with_sign(bounds, sign);
                *hull = (hull.0.min(min), hull.1.max(max));
            }
        }
        (0..3).all(|at| {
            sources[at].is_none_or(|source| self.narrow_if_useful(terms[at], source, hulls[at]))
        })
    }
}
