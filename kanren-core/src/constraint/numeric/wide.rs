//! What the reasoning on wide domains shares: which domains those are, and ways to look at
//! propagators that take bounded time and raise no error.

use super::linear::{Summand, multiply};
use super::nonlinear::Bounds;
use super::records::Arithmetic;
use super::reified::in_force;
use super::{Domain, FEW, INFINITY, Solver, has_finite_domain};
use crate::collecting::CollectVec;
use crate::constraint::watching::records;
use crate::heap::Heap;
use crate::word::{Sort, Word};

/// A domain of at most this many values is left to the plain propagators. First-fail labelling goes
/// by the sizes of domains, so to narrow it further would change the order of answers.
pub(super) const NARROW: u128 = 256;

/// A domain that shrinks by this factor has gained much.
const LARGE_GAIN: u128 = 256;
/// How many intermediate results [`Solver::wide_source`] looks through, and how many propagators on each.
const MOST_FOLLOWED: usize = 8;
/// Repeated variables in a sum are found by comparing each with the others.
const MOST_PEEKED: usize = 256;

/// The size of the domain of `term`, or 0 if it has none or is an intermediate result.
pub(super) fn own_size(heap: &Heap, term: Word) -> u128 {
    let domain = Domain::resolve(heap, term).1.filter(|domain| !domain.is_intermediate());
    domain.map_or(0, |domain| domain.size(heap))
}

pub(crate) fn has_wide_domain(heap: &Heap, term: Word) -> bool {
    own_size(heap, term) > NARROW
}

/// Whether `term` has too many values to try each, if that can be helped.
pub(crate) fn has_huge_domain(heap: &Heap, term: Word) -> bool {
    own_size(heap, term) > FEW
}

/// At most `most` of the propagators on an unbound variable, the newest first.
pub(super) fn newest_propagators(heap: &Heap, variable: Word, most: usize) -> Vec<Word> {
    let nearest = records(heap, variable).take(most.saturating_add(MOST_FOLLOWED));
    let propagators = nearest.filter_map(|record| Some(record.get::<Arithmetic>()?.constraint));
    propagators.take(most).map(|constraint| in_force(heap, constraint)).collect_vec()
}

impl Solver<'_> {
    /// `term`, if it is a variable with a wide domain. For a wide intermediate result it is such a
    /// variable that it stems from, as even the product of two narrow domains is wide.
    #[inline]
    pub(super) fn wide_source(&self, term: Word) -> Option<Word> {
        let (term, domain) = Domain::resolve(self.heap, term);
        let domain = domain.filter(|domain| domain.size(self.heap) > NARROW)?;
        if domain.is_intermediate() { self.wide_neighbour(term) } else { Some(term) }
    }

    fn wide_neighbour(&self, result: Word) -> Option<Word> {
        let mut results = vec![result];
        for next in 0..MOST_FOLLOWED {
            let nearby = newest_propagators(self.heap, *results.get(next)?, MOST_FOLLOWED);
            // The oldest is the one that defines it.
            for constraint in nearby.into_iter().rev() {
                for variable in self.heap.reader().variables(constraint).take(MOST_FOLLOWED) {
                    if has_wide_domain(self.heap, variable) {
                        return Some(variable);
                    }
                    if self.is_intermediate(variable) && !results.contains(&variable) {
                        results.push(variable);
                    }
                }
            }
        }
        None
    }

    /// Narrows `term` if its `source` will be labelled, or if the gain is large. A small gain on an
    /// endless domain would only clutter an answer, as with a greatest even number.
    pub(super) fn narrow_if_useful(
        &mut self,
        term: Word,
        source: Word,
        (min, max): Bounds,
    ) -> bool {
        let Some((least, most)) = self.bounds(term) else { return false };
        let width = max.min(most).saturating_sub(min.max(least)).max(0).unsigned_abs();
        let is_useful = width < FEW
            || width < most.abs_diff(least) / LARGE_GAIN
            || has_finite_domain(self.heap, source);
        !is_useful || self.narrow(term, min, max)
    }

    pub(super) fn is_intermediate(&self, variable: Word) -> bool {
        Domain::on(self.heap, variable).is_some_and(Domain::is_intermediate)
    }

    /// The value of a walked word, if it is a variant or a number that the solver can hold.
    pub(super) fn known(&self, word: Word) -> Option<i128> {
        if let Some(position) = word.payload(Sort::Unit) {
            return Some(position.into());
        }
        let value = self.heap.reader().integer(word)?.to_i128()?;
        (value.unsigned_abs() < INFINITY as u128).then_some(value)
    }

    /// The constant and the summands of a sum as it now stands, unless it is very long or overflows.
    pub(super) fn peek_sum(&self, constraint: Word) -> Option<(i128, Vec<Summand>)> {
        let count = Some(constraint.functor().arity() / 2).filter(|&count| count <= MOST_PEEKED)?;
        let mut constant = self.known(self.heap.cell(constraint.cell()))?;
        let mut summands: Vec<Summand> = Vec::with_capacity(count);
        for index in 0..count {
            let [coefficient, term] = self.heap.cells(constraint.cell() + 1 + 2 * index);
            let coefficient = self.known(coefficient)?;
            let term = self.heap.walk(term);
            if !term.is_variable() {
                constant = constant.checked_add(multiply(coefficient, self.known(term)?)?)?;
            } else if let Some(same) = summands.iter_mut().find(|summand| summand.1 == term) {
                same.0 = same.0.checked_add(coefficient).filter(|&sum| sum != i128::MIN)?;
            } else {
                summands.push((coefficient, term));
            }
        }
        summands.retain(|summand| summand.0 != 0);
        (constant != i128::MIN).then_some((constant, summands))
    }
}
