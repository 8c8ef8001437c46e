//! Reads terms as the solver's numbers. One that is too large for it stops the query.

use super::{Domain, INFINITY, Ranges, Solver};
use crate::error::Error;
use crate::word::Word;

impl Solver<'_> {
    /// The value of a walked word that is not a variable.
    #[inline(always)]
    pub fn value(&mut self, word: Word) -> Option<i128> {
        word.as_small_integer().map(i128::from).or_else(|| self.wide_value(word))
    }

    /// The values of a ground list.
    pub fn values(&mut self, list: Word) -> Option<Vec<i128>> {
        self.heap.items(list).ok()?.into_iter().map(|item| self.value(item)).collect()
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
