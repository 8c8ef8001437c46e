//! Reads terms as the solver's numbers. One that is too large for it stops the query.

use super::{Domain, INFINITY, Ranges, Solver};
use crate::constraint::TypeIndex;
use crate::error::Error;
use crate::word::{Sort, Word};

impl Solver<'_> {
    /// The value of a walked word that is not a variable.
    #[inline(always)]
    pub fn value(&mut self, word: Word) -> Option<i128> {
        match word.as_small_integer() {
            Some(value) => Some(value.into()),
            None => word.payload(Sort::Unit).map(i128::from).or_else(|| self.wide_value(word)),
        }
    }

    /// The values of a ground list of the discrete type `of`.
    pub fn values(&mut self, list: Word, of: TypeIndex) -> Option<Vec<i128>> {
        let items = self.heap.items(list).ok()?.into_iter();
        items
            .map(|item| self.operand(item, of).and_then(|item| Some(self.bounds(item)?.0)))
            .collect()
    }

    #[cold]
    fn wide_value(&mut self, word: Word) -> Option<i128> {
        let value = self.heap.reader().integer(word)?.to_i128();
        self.checked(value)
    }

    /// `value`, unless it has overflowed or reached [`INFINITY`], which stops the query.
    #[inline(always)]
    pub(super) fn checked(&mut self, value: Option<i128>) -> Option<i128> {
        let value = value.filter(|value| value.unsigned_abs() < INFINITY as u128);
        if value.is_none() {
            self.raise(Error::Overflow);
        }
        value
    }

    /// The least and greatest value of a term.
    #[inline]
    pub fn bounds(&mut self, term: Word) -> Option<(i128, i128)> {
        match Domain::resolve(self.heap, term) {
            (_, Some(domain)) => Some(domain.bounds(self.heap)),
            (term, None) if term.is_variable() => Some((-INFINITY, INFINITY)),
            (term, None) => self.value(term).map(|value| (value, value)),
        }
    }

    /// Whether a term can take `value`.
    #[inline]
    pub fn admits(&mut self, term: Word, value: i128) -> bool {
        match Domain::resolve(self.heap, term) {
            (_, Some(domain)) => domain.contains(self.heap, value),
            (term, None) => term.is_variable() || self.value(term) == Some(value),
        }
    }

    /// The values that a term can take.
    pub fn ranges(&mut self, term: Word) -> Ranges {
        match Domain::resolve(self.heap, term).1 {
            Some(domain) => domain.ranges(self.heap),
            None => self
                .bounds(term)
                .map_or_else(Ranges::default, |(min, max)| Ranges::between(min, max)),
        }
    }
}
