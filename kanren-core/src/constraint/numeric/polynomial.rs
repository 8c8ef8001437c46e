//! Narrows `x` by a product such as `x * x * x` or `x * (x + 1)`, whose factors depend on it alone.
//!
//! Bounds on the factors treat them as independent, and so learn little. Here the whole product is
//! computed over a stretch of `x` at a time, and the stretch doubles for as long as it misses.

use super::nonlinear::{Bounds, corners, times};
use super::wide::{NARROW, has_wide_domain, newest_propagators};
use super::{INFINITY, Operator, Ranges, Rule, Solver};
use crate::word::Word;

const MOST_NODES: usize = 32;
/// The stretches that one run may try. It takes about four for each bit that a bound moves by.
const MOST_STRETCHES: usize = 2_000;
/// An intermediate result has the propagator that defines it, and few others.
const MOST_PROPAGATORS: usize = 4;
const MOST_ROOTS: usize = 16;

enum Polynomial {
    Unknown,
    /// A constant, and multiples of some parts.
    Sum(i128, Vec<(i128, Polynomial)>),
    Product(Box<[Polynomial; 2]>),
}

impl Polynomial {
    /// Bounds on its values, for these on the unknown.
    fn image(&self, unknown: Bounds) -> Bounds {
        match self {
            Polynomial::Unknown => unknown,
            Polynomial::Product(factors) => {
                corners(factors[0].image(unknown), factors[1].image(unknown), times)
            }
            Polynomial::Sum(constant, parts) => {
                parts.iter().fold((*constant, *constant), |sum, (factor, part)| {
                    let (min, max) = corners((*factor, *factor), part.image(unknown), times);
                    (-add_upper(-sum.0, -min), add_upper(sum.1, max))
                })
            }
        }
    }

    /// Going from `start` to `end`, the first value that may give one within `wanted`.
    fn first_hit(&self, (start, end): Bounds, wanted: Bounds, tries: &mut usize) -> Option<i128> {
        let direction = if start <= end { 1 } else { -1 };
        let mut near = start;
        let mut reach = 0_i128;
        while *tries > 0 {
            *tries -= 1;
            let far = near + direction * reach.min(end.saturating_sub(near).saturating_abs());
            let (min, max) = self.image((near.min(far), near.max(far)));
            if min <= wanted.1 && wanted.0 <= max {
                if near == far {
                    break;
                }
                reach /= 2;
            } else if far == end {
                return None;
            } else {
                near = far + direction;
                reach = reach.saturating_mul(2).saturating_add(1);
            }
        }
        Some(near)
    }

    /// The part of `bounds` that may give a value within `wanted`, unless none does.
    fn preimage(&self, bounds: Bounds, wanted: Bounds, tries: &mut usize) -> Option<Ranges> {
        let min = self.first_hit(bounds, wanted, tries)?;
        let max = self.first_hit((bounds.1, min), wanted, tries)?;
        let has_few = wanted.1.abs_diff(wanted.0) < NARROW && min > -INFINITY && max < INFINITY;
        let roots = if has_few { self.roots((min, max), wanted, tries) } else { None };
        roots.or_else(|| Some(Ranges::between(min, max)))
    }

    /// Every value within `bounds` that may give one within `wanted`, if there are few.
    fn roots(&self, bounds: Bounds, wanted: Bounds, tries: &mut usize) -> Option<Ranges> {
        let mut roots = Ranges::default();
        let mut start = bounds.0;
        for _ in 0..MOST_ROOTS {
            let Some(root) = self.first_hit((start, bounds.1), wanted, tries) else {
                return Some(roots);
            };
            roots.push((root, root));
            if root == bounds.1 {
                return Some(roots);
            }
            start = root + 1;
        }
        None
    }
}

fn add_upper(left: i128, right: i128) -> i128 {
    if left.max(right) == INFINITY { INFINITY } else { left.saturating_add(right).max(-INFINITY) }
}

/// The state of reading a polynomial from the propagators that define intermediate results.
struct Tracing {
    unknown: Option<Word>,
    nodes_left: usize,
}

impl Solver<'_> {
    pub(super) fn narrow_polynomial(&mut self, [left, right, result]: [Word; 3]) -> bool {
        if self.wide_source(left).is_none() || self.wide_source(right).is_none() {
            return true;
        }
        let mut tracing = Tracing { unknown: None, nodes_left: MOST_NODES };
        let Some((product, unknown)) =
            self.trace_product(left, right, &mut tracing).zip(tracing.unknown)
        else {
            return true;
        };
        let Some((bounds, wanted)) = self.bounds(unknown).zip(self.bounds(result)) else {
            return false;
        };
        let mut tries = MOST_STRETCHES;
        let possible = product.preimage(bounds, wanted, &mut tries);
        self.state.charge(MOST_STRETCHES - tries);
        match possible.unwrap_or_default() {
            Ranges(ranges) if ranges.len() == 1 => {
                self.narrow_if_useful(unknown, unknown, ranges[0])
            }
            roots => self.restrict(unknown, &roots),
        }
    }

    fn trace_product(&self, left: Word, right: Word, tracing: &mut Tracing) -> Option<Polynomial> {
        let factors = [self.trace(left, tracing)?, self.trace(right, tracing)?];
        Some(Polynomial::Product(Box::new(factors)))
    }

    /// A walked `term` as a polynomial in one variable with a wide domain.
    fn trace(&self, term: Word, tracing: &mut Tracing) -> Option<Polynomial> {
        tracing.nodes_left = tracing.nodes_left.checked_sub(1)?;
        if !term.is_variable() {
            return Some(Polynomial::Sum(self.known(term)?, Vec::new()));
        }
        if !self.is_intermediate(term) {
            let is_unknown =
                has_wide_domain(self.heap, term) && *tracing.unknown.get_or_insert(term) == term;
            return is_unknown.then_some(Polynomial::Unknown);
        }
        let definition = *newest_propagators(self.heap, term, MOST_PROPAGATORS).last()?;
        match Rule::of(definition) {
            Rule::Operation => match self.operation(definition) {
                (Operator::Mul, [left, right, result]) if result == term => {
                    self.trace_product(left, right, tracing)
                }
                _ => None,
            },
            Rule::Zero => {
                let (constant, summands) = self.peek_sum(definition)?;
                let &(sign, _) =
                    summands.iter().find(|&&(own, part)| part == term && own.abs() == 1)?;
                let others = summands.iter().filter(|summand| summand.1 != term);
                let parts = others
                    .map(|&(factor, part)| Some((-sign * factor, self.trace(part, tracing)?)));
                Some(Polynomial::Sum(-sign * constant, parts.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }
}
