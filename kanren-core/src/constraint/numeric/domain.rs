//! The values that an integer variable can still take.
//!
//! A domain that spans at most 64 values is a base and a set of bits, and any other is a list of
//! ranges in the heap. Either is replaced, never changed, so backtracking needs nothing more.

use super::{INFINITY, Ranges};
use crate::constraint::{Record, Store, TypeIndex};
use crate::error::Error;
use crate::heap::Heap;
use crate::logic::Form;
use crate::word::{Attributes, Word};

/// A domain of at most this many values counts as finite even if it was not declared.
pub(super) const FEW: u128 = 1 << 16;

pub(super) const SMALL: u16 = 1;
/// The user has given the variable a domain with `in`.
pub(super) const DECLARED: u16 = 1 << 1;
/// These bounds do not merely follow from constraints that are still open.
pub(super) const STATED_MIN: u16 = 1 << 2;
pub(super) const STATED_MAX: u16 = 1 << 3;
/// The variable is an intermediate result, which no type limits.
pub(super) const INTERMEDIATE: u16 = 1 << 4;

#[derive(Clone, Copy)]
pub(crate) struct Domain {
    pub of: TypeIndex,
    pub(super) flags: u16,
    /// The base and the bits, or the first cell and the number of ranges.
    pub(super) words: [Word; 2],
}

impl Domain {
    #[inline(always)]
    pub(super) fn of_record(record: Option<Record>) -> Option<Domain> {
        let Some(Record::Domain { of, flags, words }) = record else { return None };
        Some(Domain { of, flags, words })
    }

    #[inline(always)]
    pub(super) fn small(self) -> Option<(i64, u64)> {
        (self.flags & SMALL != 0).then_some((self.words[0].bits() as i64, self.words[1].bits()))
    }

    pub(super) fn range(self, heap: &Heap, index: usize) -> (i128, i128) {
        let [a, b, c, d] = heap.cells(self.words[0].bits() as usize + 4 * index);
        (Word::join([a, b]), Word::join([c, d]))
    }

    #[inline]
    pub fn bounds(self, heap: &Heap) -> (i128, i128) {
        match self.small() {
            Some((base, bits)) => (
                (base + i64::from(bits.trailing_zeros())).into(),
                (base + i64::from(bits.ilog2())).into(),
            ),
            None => (self.range(heap, 0).0, self.range(heap, self.words[1].bits() as usize - 1).1),
        }
    }

    pub fn ranges(self, heap: &Heap) -> Ranges {
        let mut ranges = Ranges::default();
        if let Some((base, mut bits)) = self.small() {
            while bits != 0 {
                let value = (base + i64::from(bits.trailing_zeros())).into();
                ranges.push((value, value));
                bits &= bits - 1;
            }
        } else {
            for index in 0..self.words[1].bits() as usize {
                ranges.push(self.range(heap, index));
            }
        }
        ranges
    }

    #[inline]
    pub fn size(self, heap: &Heap) -> u128 {
        self.small().map_or_else(|| self.ranges(heap).size(), |(_, bits)| bits.count_ones().into())
    }

    #[inline]
    pub fn contains(self, heap: &Heap, value: i128) -> bool {
        match self.small() {
            Some((base, bits)) => bits & bit(base, value) != 0,
            None => self.ranges(heap).contains(value),
        }
    }

    /// Whether an answer gives its values one by one.
    pub fn is_finite(self, heap: &Heap) -> bool {
        self.flags & DECLARED != 0 || self.size(heap) <= FEW
    }

    pub fn is_intermediate(self) -> bool {
        self.flags & INTERMEDIATE != 0
    }
}

#[inline(always)]
pub(super) fn bit(base: i64, value: i128) -> u64 {
    let offset = value.wrapping_sub(base.into()) as u128;
    if offset < 64 { 1 << offset } else { 0 }
}

#[inline(always)]
pub(super) fn bits_between(base: i64, min: i128, max: i128) -> u64 {
    let below =
        |limit: i128| ((1_u128 << limit.saturating_sub(base.into()).clamp(0, 64)) - 1) as u64;
    !below(min) & below(max.saturating_add(1))
}

pub(super) fn bits_of(base: i64, values: &[(i128, i128)]) -> u64 {
    let mut bits = 0;
    for &(first, last) in values {
        bits |= bits_between(base, first, last);
    }
    bits
}

pub(super) fn range_of(min: i128, max: u128) -> (i128, i128) {
    (min.max(-INFINITY), max.min(INFINITY as u128) as i128)
}

/// The values of a type that has domains.
pub(super) fn values_of(form: Form) -> Option<Ranges> {
    match form {
        Form::Integer { min, max } => Some(Ranges(vec![range_of(min, max)])),
        Form::Char => Some(Ranges(vec![(0, 0xD7FF), (0xE000, u32::from(char::MAX).into())])),
        _ => None,
    }
}

impl Store {
    /// The domain of an unbound variable.
    #[inline(always)]
    pub fn domain(&self, variable: Word) -> Option<Domain> {
        self.domain_among(self.heap.attributes(variable))
    }

    /// `term` walked, with its domain if it is a variable that has one.
    #[inline(always)]
    pub fn resolve(&self, term: Word) -> (Word, Option<Domain>) {
        let (term, attributes) = self.heap.resolve(term);
        (term, self.domain_among(attributes))
    }

    #[inline(always)]
    fn domain_among(&self, Attributes { flags, mut records }: Attributes) -> Option<Domain> {
        (flags & Attributes::DOMAIN != 0)
            .then(|| Domain::of_record(Record::read(&self.heap, &mut records)))?
    }

    /// The value of a walked word that is not a variable. `None` means failure.
    #[inline(always)]
    pub fn value(&mut self, word: Word) -> Option<i128> {
        word.as_small_integer().map(i128::from).or_else(|| self.wide_value(word))
    }

    /// The values of a ground list. `None` means failure.
    pub fn values(&mut self, list: Word) -> Option<Vec<i128>> {
        let mut values = Vec::new();
        for &item in &self.items(list).ok()? {
            values.push(self.value(item)?);
        }
        Some(values)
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

    #[inline]
    pub fn integer(&mut self, value: i128) -> Word {
        self.heap.integer(value.into())
    }

    /// The least and greatest value of a term. `None` means failure.
    #[inline]
    pub fn bounds(&mut self, term: Word) -> Option<(i128, i128)> {
        let term = self.heap.walk(term);
        if !term.is_variable() {
            return self.value(term).map(|value| (value, value));
        }
        Some(self.domain(term).map_or((-INFINITY, INFINITY), |domain| domain.bounds(&self.heap)))
    }

    pub fn ranges(&mut self, term: Word) -> Ranges {
        match self.resolve(term).1 {
            Some(domain) => domain.ranges(&self.heap),
            None => self
                .bounds(term)
                .map_or_else(Ranges::default, |(min, max)| Ranges::between(min, max)),
        }
    }
}
