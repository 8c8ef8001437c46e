//! The values that a variable can still take, as integers.
//!
//! A domain that spans at most 64 values is a base and a set of bits. A wider one is its two ends,
//! or a list of ranges in the heap. Each is replaced, never changed, so backtracking needs nothing
//! more.

use super::{INFINITY, Ranges};
use crate::constraint::TypeIndex;
use crate::constraint::record::Record;
use crate::heap::Heap;
use crate::logic::Form;
use crate::word::{Attributes, Flag, Word};

/// A domain of at most this many values counts as finite even if it was not declared.
pub(in crate::constraint) const FEW: u128 = 1 << 16;

/// A set of facts about how a domain came to be, which decide how an answer shows it.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct Notes(u16);

// The two lowest bits are left to the domain's record.
impl Notes {
    pub const NONE: Notes = Notes(0);
    /// The user has given the variable a domain with `in`.
    pub const DECLARED: Notes = Notes(1 << 2);
    /// These bounds do not merely follow from constraints that are still open.
    pub const STATED_MIN: Notes = Notes(1 << 3);
    pub const STATED_MAX: Notes = Notes(1 << 4);
    /// The variable is an intermediate result, which no type limits.
    pub const INTERMEDIATE: Notes = Notes(1 << 5);
    /// Its values are the positions of variants without fields, as with `bool`.
    pub const VARIANTS: Notes = Notes(1 << 6);

    #[inline(always)]
    pub fn from_bits(bits: u16) -> Notes {
        Notes(bits)
    }

    #[inline(always)]
    pub fn bits(self) -> u16 {
        self.0
    }

    #[inline(always)]
    pub fn includes(self, others: Notes) -> bool {
        others.0 & !self.0 == 0
    }

    #[inline(always)]
    pub fn only(self, others: Notes) -> Notes {
        Notes(self.0 & others.0)
    }

    pub fn without(self, others: Notes) -> Notes {
        Notes(self.0 & !others.0)
    }
}

/// What a domain keeps as its values shrink.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct DomainType {
    pub of: TypeIndex,
    pub notes: Notes,
}

impl DomainType {
    #[inline(always)]
    pub fn with(self, notes: Notes) -> DomainType {
        DomainType { notes: Notes(self.notes.0 | notes.0), ..self }
    }

    /// For two variables that have become one, which is intermediate only if both were.
    pub fn merged(self, other: DomainType) -> DomainType {
        let typed = if self.notes.includes(Notes::INTERMEDIATE) { other } else { self };
        typed.with(self.with(other.notes).notes.without(Notes::INTERMEDIATE))
    }
}

/// At least two values.
#[derive(Clone, Copy)]
pub(super) enum Values {
    /// `base` plus the position of each bit that is set.
    Bits { base: i64, bits: u64 },
    /// All of `min..=max`.
    Span { min: i64, max: i64 },
    /// As in [`Ranges`], with two cells for each end of each range.
    Ranges { first_cell: usize, count: usize },
}

impl Values {
    pub(super) const RANGE_CELLS: usize = 4;

    pub fn of_ranges(heap: &mut Heap, ranges: &[(i128, i128)]) -> Values {
        if let [(min, max)] = *ranges
            && let (Ok(min), Ok(max)) = (min.try_into(), max.try_into())
        {
            return Values::Span { min, max };
        }
        let first_cell = heap.allocate(Values::RANGE_CELLS * ranges.len());
        for (index, &(min, max)) in ranges.iter().enumerate() {
            let cells = [Word::halves(min), Word::halves(max)];
            heap.set_cells(first_cell + Values::RANGE_CELLS * index, cells.as_flattened());
        }
        Values::Ranges { first_cell, count: ranges.len() }
    }

    pub fn range(heap: &Heap, first_cell: usize, index: usize) -> (i128, i128) {
        let [a, b, c, d] = heap.cells(first_cell + Values::RANGE_CELLS * index);
        (Word::join([a, b]), Word::join([c, d]))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Domain {
    pub(super) typed: DomainType,
    pub(super) values: Values,
}

impl Domain {
    /// The domain of an unbound variable.
    #[inline(always)]
    pub fn on(heap: &Heap, variable: Word) -> Option<Domain> {
        Domain::among(heap, heap.attributes(variable))
    }

    /// `term` walked, with its domain if it is a variable that has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resolve(heap: &Heap, term: Word) -> (Word, Option<Domain>) {
        let (term, attributes) = heap.resolve(term);
        (term, Domain::among(heap, attributes))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn among(heap: &Heap, attributes: Attributes) -> Option<Domain> {
        if attributes.has(Flag::Domain) {
            Some(Record::split(heap, attributes.records).0.unpack())
        } else {
            None
        }
    }

    #[inline]
    pub fn bounds(self, heap: &Heap) -> (i128, i128) {
        match self.values {
            Values::Bits { base, bits } => {
                let (min, max) = ends_of_bits(base, bits);
                (min.into(), max.into())
            }
            Values::Span { min, max } => (min.into(), max.into()),
            Values::Ranges { first_cell, count } => {
                (Values::range(heap, first_cell, 0).0, Values::range(heap, first_cell, count - 1).1)
            }
        }
    }

    pub fn ranges(self, heap: &Heap) -> Ranges {
        let mut ranges = Vec::new();
        self.for_each_range(heap, |min, max| ranges.push((min, max)));
        Ranges(ranges)
    }

    #[inline(always)]
    pub(super) fn for_each_range(self, heap: &Heap, mut visit: impl FnMut(i128, i128)) {
        match self.values {
            Values::Bits { base, mut bits } => {
                while bits != 0 {
                    let first = bits.trailing_zeros();
                    let end = first + (bits >> first).trailing_ones();
                    visit((base + i64::from(first)).into(), (base + i64::from(end) - 1).into());
                    bits &= u64::MAX.unbounded_shl(end);
                }
            }
            Values::Span { min, max } => visit(min.into(), max.into()),
            Values::Ranges { first_cell, count } => {
                for index in 0..count {
                    let (min, max) = Values::range(heap, first_cell, index);
                    visit(min, max);
                }
            }
        }
    }

    #[inline]
    pub fn size(self, heap: &Heap) -> u128 {
        match self.values {
            Values::Bits { bits, .. } => bits.count_ones().into(),
            Values::Span { min, max } => u128::from(max.abs_diff(min)) + 1,
            Values::Ranges { first_cell, count } => size_of_ranges(heap, first_cell, count),
        }
    }

    #[inline]
    pub fn contains(self, heap: &Heap, value: i128) -> bool {
        match self.values {
            Values::Bits { base, bits } => bits & bit(base, value) != 0,
            Values::Span { min, max } => (min.into()..=max.into()).contains(&value),
            Values::Ranges { first_cell, count } => is_in_ranges(heap, first_cell, count, value),
        }
    }

    /// Whether an answer gives its values one by one.
    #[inline]
    pub fn is_finite(self, heap: &Heap) -> bool {
        self.typed.notes.includes(Notes::DECLARED) || self.size(heap) <= FEW
    }

    pub fn type_index(self) -> TypeIndex {
        self.typed.of
    }

    pub fn is_declared(self) -> bool {
        self.typed.notes.includes(Notes::DECLARED)
    }

    #[inline]
    pub fn is_intermediate(self) -> bool {
        self.typed.notes.includes(Notes::INTERMEDIATE)
    }

    /// Whether its values are written as variants, and not as integers.
    pub fn has_variants(self) -> bool {
        self.typed.notes.includes(Notes::VARIANTS)
    }
}

fn size_of_ranges(heap: &Heap, first_cell: usize, count: usize) -> u128 {
    let ranges = (0..count).map(|index| Values::range(heap, first_cell, index));
    ranges.fold(0, |size, (min, max)| size.saturating_add(max.abs_diff(min)).saturating_add(1))
}

fn is_in_ranges(heap: &Heap, first_cell: usize, count: usize, value: i128) -> bool {
    let mut candidates = 0..count;
    while !candidates.is_empty() {
        let middle = candidates.start.midpoint(candidates.end);
        match Values::range(heap, first_cell, middle) {
            (min, _) if value < min => candidates.end = middle,
            (_, max) if value > max => candidates.start = middle + 1,
            _ => return true,
        }
    }
    false
}

/// Whether `variable` has a domain and is no intermediate result, which is never labelled.
pub(crate) fn has_own_domain(heap: &Heap, variable: Word) -> bool {
    Domain::on(heap, variable).is_some_and(|domain| !domain.is_intermediate())
}

pub(crate) fn has_finite_domain(heap: &Heap, term: Word) -> bool {
    Domain::resolve(heap, term).1.is_some_and(|domain| domain.is_finite(heap))
}

#[inline(always)]
pub(super) fn ends_of_bits(base: i64, bits: u64) -> (i64, i64) {
    (base + i64::from(bits.trailing_zeros()), base + 63 - i64::from(bits.leading_zeros()))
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

/// The values of a type that is written as integers.
pub(in crate::constraint) fn values_of(form: Form) -> Option<Ranges> {
    match form {
        Form::Integer { min, max } => Some(Ranges(vec![range_of(min, max)])),
        Form::Char => Some(Ranges(vec![(0, 0xD7FF), (0xE000, u32::from(char::MAX).into())])),
        _ => None,
    }
}
