//! Gives variables their domains, and shrinks them.

use super::domain::{
    DECLARED, Domain, FEW, INTERMEDIATE, SMALL, STATED_MAX, STATED_MIN, bit, bits_between, bits_of,
    range_of, values_of,
};
use super::{INFINITY, PATIENCE, Ranges, Rule};
use crate::constraint::{Record, Store, TypeIndex};
use crate::logic::Form;
use crate::word::{Attributes, Word};

impl Store {
    /// Gives `term` the domain of its type, if it is a variable without one.
    pub fn give_domain(&mut self, term: Word, of: TypeIndex) -> bool {
        let (term, domain) = self.resolve(term);
        if !term.is_variable() || domain.is_some() {
            return true;
        }
        let domain = Domain { of, flags: 0, words: [Word::NONE; 2] };
        match self.types.shape(of).form {
            Form::Integer { min, max } => self.start_domain(term, domain, &[range_of(min, max)]),
            form => self.start_domain(term, domain, &values_of(form).unwrap_or_default().0),
        }
    }

    /// A new variable that can be any integer, and is never labelled.
    pub fn intermediate(&mut self) -> Word {
        let variable = self.heap.fresh();
        let of = self.types.index_of(<i128 as crate::logic::LogicField>::shape());
        let domain = Domain { of, flags: INTERMEDIATE, words: [Word::NONE; 2] };
        self.start_domain(variable, domain, &[(-INFINITY, INFINITY)]);
        variable
    }

    fn start_domain(&mut self, variable: Word, domain: Domain, values: &[(i128, i128)]) -> bool {
        self.solver();
        let mut earlier = self.heap.attributes(variable).records;
        self.oblige(Record::Domain { of: domain.of, flags: 0, words: [variable, Word::NONE] });
        // Earlier disequalities on the variable alone can now prune its domain.
        let mut holds = self.set_ranges(variable, domain, values);
        while holds && let Some(record) = Record::read(&self.heap, &mut earlier) {
            if let Record::Disequality { left, right, .. } = record
                && !left.is_compound()
            {
                holds = self.differ(left, right);
            }
        }
        holds
    }

    /// Keeps the values of `term` that are in `min..=max`, and adds `flags`.
    #[inline]
    pub(super) fn narrow_as(&mut self, term: Word, min: i128, max: i128, flags: u16) -> bool {
        let (term, domain) = self.resolve(term);
        let Some(domain) = domain else {
            return self.bounds(term).is_some_and(|bounds| min <= bounds.1 && bounds.0 <= max);
        };
        let Some((base, bits)) = domain.small() else {
            if domain.words[1].bits() > 1 {
                return self.restrict_as(term, &Ranges::between(min, max), flags);
            }
            let before = domain.range(&self.heap, 0);
            let kept = (before.0.max(min), before.1.min(max));
            let flagged = Domain { flags: domain.flags | flags, ..domain };
            return kept.0 <= kept.1
                && ((kept == before && flagged.flags == domain.flags)
                    || self.set_ranges(term, flagged, &[kept]));
        };
        let kept = bits & bits_between(base, min, max);
        (kept == bits && flags & DECLARED & !domain.flags == 0)
            || self.set_bits(term, Domain { flags: domain.flags | flags, ..domain }, base, kept)
    }

    #[inline]
    pub fn narrow(&mut self, term: Word, min: i128, max: i128) -> bool {
        self.narrow_as(term, min, max, 0)
    }

    pub fn remove(&mut self, term: Word, value: i128) -> bool {
        self.remove_resolved(self.resolve(term), value)
    }

    #[inline(always)]
    pub(super) fn remove_resolved(
        &mut self,
        (term, domain): (Word, Option<Domain>),
        value: i128,
    ) -> bool {
        match domain.and_then(|domain| Some((domain, domain.small()?))) {
            Some((domain, (base, bits))) => {
                bits & bit(base, value) == 0
                    || self.set_bits(term, domain, base, bits & !bit(base, value))
            }
            None => self.remove_from_ranges(term, value),
        }
    }

    fn remove_from_ranges(&mut self, term: Word, value: i128) -> bool {
        let Some((min, max)) = self.bounds(term) else { return false };
        let flags = if value == min {
            STATED_MIN
        } else if value == max {
            STATED_MAX
        } else {
            0
        };
        value < min || value > max || self.restrict_as(term, &Ranges::all_but(value), flags)
    }

    /// Keeps the values of `term` that are in `allowed`.
    pub fn restrict(&mut self, term: Word, allowed: &Ranges) -> bool {
        self.restrict_as(term, allowed, 0)
    }

    /// From now on an answer gives the values of `term` one by one.
    pub fn declare_finite(&mut self, term: Word) -> bool {
        self.narrow_as(term, -INFINITY, INFINITY, DECLARED)
    }

    /// [`Self::restrict`], after which an answer gives the values one by one.
    pub fn declare(&mut self, term: Word, allowed: &Ranges) -> bool {
        self.restrict_as(term, allowed, DECLARED)
    }

    pub(in crate::constraint) fn restrict_as(
        &mut self,
        term: Word,
        allowed: &Ranges,
        flags: u16,
    ) -> bool {
        let (term, domain) = self.resolve(term);
        if let Some(domain) = domain
            && let Some((base, bits)) = domain.small()
        {
            let kept = bits & bits_of(base, &allowed.0);
            return (kept == bits && flags & !domain.flags == 0)
                || self.set_bits(
                    term,
                    Domain { flags: domain.flags | flags, ..domain },
                    base,
                    kept,
                );
        }
        let before = self.ranges(term);
        let kept = before.intersection(allowed);
        match domain {
            Some(domain) if kept != before || flags & !domain.flags != 0 => {
                self.set_ranges(term, Domain { flags: domain.flags | flags, ..domain }, &kept.0)
            }
            _ => !kept.0.is_empty(),
        }
    }

    fn set_ranges(&mut self, variable: Word, mut domain: Domain, values: &[(i128, i128)]) -> bool {
        let Some((&(min, _), &(_, max))) = values.first().zip(values.last()) else { return false };
        if min == max {
            return self.checked(Some(min)).is_some_and(|value| self.fix(variable, value));
        }
        if max.abs_diff(min) < 64 && min.unsigned_abs() < 1 << 62 {
            return self.set_bits(variable, domain, min as i64, bits_of(min as i64, values));
        }
        let start = self.heap.allocate(4 * values.len());
        for (index, &(first, last)) in values.iter().enumerate() {
            let [a, b] = Word::halves(first);
            let [c, d] = Word::halves(last);
            self.heap.set_cells(start + 4 * index, &[a, b, c, d]);
        }
        domain.words = [Word::from_bits(start as u64), Word::from_bits(values.len() as u64)];
        domain.flags &= !SMALL;
        let wakes = self.solver().runs < PATIENCE || domain.size(&self.heap) <= FEW;
        self.set_domain(variable, domain, wakes);
        true
    }

    #[inline]
    fn set_bits(&mut self, variable: Word, domain: Domain, base: i64, bits: u64) -> bool {
        if bits & bits.wrapping_sub(1) == 0 {
            return bits != 0
                && self.fix(variable, (base + i64::from(bits.trailing_zeros())).into());
        }
        let words = [Word::from_bits(base as u64), Word::from_bits(bits)];
        self.set_domain(variable, Domain { flags: domain.flags | SMALL, words, ..domain }, true);
        true
    }

    #[inline]
    fn fix(&mut self, variable: Word, value: i128) -> bool {
        let value = self.integer(value);
        self.heap.bind(variable, value);
        true
    }

    #[inline]
    fn set_domain(&mut self, variable: Word, Domain { of, flags, words }: Domain, wakes: bool) {
        let mut attributes = self.heap.attributes(variable);
        if attributes.flags & Attributes::DOMAIN != 0 {
            Record::read(&self.heap, &mut attributes.records);
        }
        let mut watchers = attributes.records;
        attributes.records = Record::Domain { of, flags, words }.write(&mut self.heap, watchers);
        attributes.flags |= Attributes::DOMAIN;
        self.constrain(variable, attributes);
        while wakes
            && attributes.flags & Attributes::EAGER != 0
            && let Some(record) = Record::read(&self.heap, &mut watchers)
        {
            if let Record::Propagator { constraint, is_eager: true } = record {
                self.schedule(constraint);
            }
        }
    }

    /// A variable with the domain `record` has been bound.
    #[inline]
    pub(in crate::constraint) fn wake_domain(&mut self, variable: Word, record: Record) -> bool {
        let (Some(domain), term) = (Domain::of_record(Some(record)), self.heap.walk(variable))
        else {
            return true;
        };
        if !term.is_variable() {
            return self.value(term).is_some_and(|value| domain.contains(&self.heap, value));
        }
        let values = domain.ranges(&self.heap);
        let Some(other) = self.domain(term) else {
            return self.start_domain(term, domain, &values.0);
        };
        let typed = if other.is_intermediate() { domain } else { other };
        let flags = (domain.flags | other.flags) & !INTERMEDIATE | typed.flags & INTERMEDIATE;
        self.set_ranges(
            term,
            Domain { flags, ..typed },
            &values.intersection(&other.ranges(&self.heap)).0,
        )
    }

    /// Posts `variable != other` on the domain of `variable`, if it has one and `other` is a
    /// number or has one too.
    pub(in crate::constraint) fn differ_in_domain(
        &mut self,
        variable: Word,
        other: Word,
    ) -> Option<bool> {
        let of = self.domain(variable)?.of;
        if !other.is_variable() {
            let value = self
                .heap
                .reader()
                .integer(other)?
                .to_i128()
                .filter(|value| value.unsigned_abs() < INFINITY as u128)?;
            return Some(self.remove(variable, value));
        }
        if !self.give_domain(other, of) {
            return Some(false);
        }
        let number = Word::small_integer;
        self.post(Rule::NonZero, &[number(0), number(1), variable, number(-1), other]);
        Some(true)
    }
}
