//! Gives variables their domains, and shrinks them.

use super::domain::{
    Domain, DomainType, FEW, Notes, Values, bit, bits_between, bits_of, ends_of_bits,
};
use super::queue::PATIENCE;
use super::records::{Arithmetic, HasDomain};
use super::triggers::Changes;
use super::{INFINITY, LAST_EXACT, Ranges, Rule, Solver, is_extreme};
use crate::constraint::record::Record;
use crate::constraint::watching::{constrain, oblige};
use crate::logic::LogicField;
use crate::word::{Attributes, Flag, Sort, Word};

impl Solver<'_> {
    /// A new variable that can be any integer, and is never labelled.
    pub fn intermediate(&mut self) -> Word {
        let variable = self.heap.fresh();
        let of = self.types.index_of(<i128 as LogicField>::shape());
        let typed = DomainType { of, notes: Notes::INTERMEDIATE };
        self.start_domain(variable, typed, &[(-INFINITY, INFINITY)]);
        variable
    }

    pub(super) fn start_domain(
        &mut self,
        variable: Word,
        typed: DomainType,
        values: &[(i128, i128)],
    ) -> bool {
        // From now on disequalities must look for domains.
        self.state.workspace();
        let mut earlier = self.heap.attributes(variable).records;
        oblige(self.heap, HasDomain { variable });
        let mut holds = self.set_ranges(variable, typed, values, Changes::ALL);
        while holds && let Some(record) = Record::read(self.heap, &mut earlier) {
            holds = record.take_domain(self);
        }
        holds
    }

    /// Keeps the values of `term` that are in `min..=max`.
    #[inline]
    pub fn narrow(&mut self, term: Word, min: i128, max: i128) -> bool {
        self.narrow_as(term, min, max, Notes::NONE)
    }

    /// [`Self::narrow`], which also adds `notes`.
    #[inline]
    pub(super) fn narrow_as(&mut self, term: Word, min: i128, max: i128, notes: Notes) -> bool {
        match Domain::resolve(self.heap, term) {
            (variable, Some(domain)) => self.narrow_domain((variable, domain), min, max, notes),
            (term, _) if is_extreme(self.heap, term) => (self.heap.reader().integer(term))
                .is_some_and(|value| (min..=max).contains(&value.saturated())),
            (term, _) => self.bounds(term).is_some_and(|bounds| min <= bounds.1 && bounds.0 <= max),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn narrow_domain(
        &mut self,
        (variable, domain): (Word, Domain),
        min: i128,
        max: i128,
        notes: Notes,
    ) -> bool {
        let typed = domain.typed;
        if let Values::Bits { base, bits } = domain.values {
            let kept = bits & bits_between(base, min, max);
            // An answer gives so few values one by one, so it is no news that a bound is stated.
            return (kept == bits && typed.notes.includes(notes.only(Notes::DECLARED)))
                || self.shrink_bits(variable, typed.with(notes), (base, bits), kept);
        }
        let before = domain.bounds(self.heap);
        let kept = (before.0.max(min), before.1.min(max));
        if kept == before && typed.notes.includes(notes) {
            return true;
        }
        let changes = Changes::between(before, kept);
        match domain.values {
            _ if kept.0 > kept.1 => false,
            Values::Span { .. } if kept.1 - kept.0 >= 64 => {
                let values = Values::Span { min: kept.0 as i64, max: kept.1 as i64 };
                self.set_wide(variable, Domain { typed: typed.with(notes), values }, changes);
                true
            }
            Values::Ranges { count: 2.., .. } => {
                self.restrict_as(variable, &Ranges::between(min, max), notes)
            }
            _ => self.set_ranges(variable, typed.with(notes), &[kept], changes),
        }
    }

    pub fn remove(&mut self, term: Word, value: i128) -> bool {
        self.remove_resolved(Domain::resolve(self.heap, term), value)
    }

    #[inline(always)]
    pub(super) fn remove_resolved(
        &mut self,
        (term, domain): (Word, Option<Domain>),
        value: i128,
    ) -> bool {
        match domain {
            Some(Domain { typed, values: Values::Bits { base, bits } }) => {
                bits & bit(base, value) == 0
                    || self.shrink_bits(term, typed, (base, bits), bits & !bit(base, value))
            }
            _ => self.remove_from_ranges(term, value),
        }
    }

    fn remove_from_ranges(&mut self, term: Word, value: i128) -> bool {
        let Some((min, max)) = self.bounds(term) else { return false };
        let notes = if value == min {
            Notes::STATED_MIN
        } else if value == max {
            Notes::STATED_MAX
        } else {
            Notes::NONE
        };
        !self.admits(term, value) || self.restrict_as(term, &Ranges::all_but(value), notes)
    }

    /// Keeps the values of `term` that are in `allowed`.
    pub fn restrict(&mut self, term: Word, allowed: &Ranges) -> bool {
        self.restrict_as(term, allowed, Notes::NONE)
    }

    /// From now on an answer gives the values of `term` one by one.
    pub fn declare_finite(&mut self, term: Word) -> bool {
        self.narrow_as(term, -INFINITY, INFINITY, Notes::DECLARED)
    }

    /// [`Self::restrict`], after which an answer gives the values one by one.
    pub fn declare(&mut self, term: Word, allowed: &Ranges) -> bool {
        self.restrict_as(term, allowed, Notes::DECLARED) && self.recheck_matchings(term)
    }

    pub(super) fn restrict_as(&mut self, term: Word, allowed: &Ranges, notes: Notes) -> bool {
        let (term, domain) = Domain::resolve(self.heap, term);
        if let Some(Domain { typed, values: Values::Bits { base, bits } }) = domain {
            let kept = bits & bits_of(base, &allowed.0);
            return (kept == bits && typed.notes.includes(notes))
                || self.shrink_bits(term, typed.with(notes), (base, bits), kept);
        }
        let before = self.ranges(term);
        let kept = before.intersection(allowed);
        match domain {
            Some(Domain { typed, .. }) if kept != before || !typed.notes.includes(notes) => {
                let ends = before.bounds().zip(kept.bounds());
                let changes = ends.map_or(Changes::ALL, |(old, new)| Changes::between(old, new));
                self.set_ranges(term, typed.with(notes), &kept.0, changes)
            }
            _ => !kept.0.is_empty(),
        }
    }

    fn set_ranges(
        &mut self,
        variable: Word,
        typed: DomainType,
        ranges: &[(i128, i128)],
        changes: Changes,
    ) -> bool {
        let Some((&(min, _), &(_, max))) = ranges.first().zip(ranges.last()) else { return false };
        if min == max {
            return self.checked(Some(min)).is_some_and(|value| self.fix(variable, typed, value));
        }
        if max.abs_diff(min) < 64 && min.unsigned_abs() < 1 << 62 {
            let values = Values::Bits { base: min as i64, bits: bits_of(min as i64, ranges) };
            let others = self.replace_domain(variable, Domain { typed, values });
            self.schedule_eager(variable, others, changes);
        } else {
            let values = Values::of_ranges(self.heap, ranges);
            self.set_wide(variable, Domain { typed, values }, changes);
        }
        true
    }

    #[inline(always)]
    fn set_wide(&mut self, variable: Word, domain: Domain, changes: Changes) {
        let others = self.replace_domain(variable, domain);
        if self.state.workspace().runs < PATIENCE || domain.size(self.heap) <= FEW {
            self.schedule_eager(variable, others, changes);
        }
    }

    #[inline]
    fn shrink_bits(
        &mut self,
        variable: Word,
        typed: DomainType,
        (base, before): (i64, u64),
        bits: u64,
    ) -> bool {
        if bits & bits.wrapping_sub(1) == 0 {
            return bits != 0 && self.fix(variable, typed, ends_of_bits(base, bits).0.into());
        }
        let domain = Domain { typed, values: Values::Bits { base, bits } };
        let others = self.replace_domain(variable, domain);
        if others.has(Flag::Eager) {
            let changes = Changes::between(ends_of_bits(0, before), ends_of_bits(0, bits));
            self.schedule_eager(variable, others, changes);
        }
        true
    }

    #[inline]
    fn fix(&mut self, variable: Word, typed: DomainType, value: i128) -> bool {
        let value = match typed.notes.includes(Notes::VARIANTS) {
            true => Word::unit(value as u32),
            false => self.heap.integer(value.into()),
        };
        self.heap.bind(variable, value);
        true
    }

    /// Returns the variable's attributes, less its domain.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn replace_domain(&mut self, variable: Word, domain: Domain) -> Attributes {
        let heap = &mut *self.heap;
        let mut others = heap.attributes(variable);
        if others.has(Flag::Domain) {
            others.records = Record::split(heap, others.records).1;
        }
        let mut attributes = others.with(Flag::Domain);
        attributes.records = Record::of(domain).write(heap, others.records);
        constrain(heap, variable, attributes);
        others.without(Flag::Domain)
    }

    /// Schedules the propagators among `others` that learn from these `changes` of a domain.
    fn schedule_eager(&mut self, variable: Word, others: Attributes, changes: Changes) {
        let mut rest = if others.has(Flag::Eager) { others.records } else { return };
        let mut has_values = false;
        while let Some(record) = Record::read(self.heap, &mut rest) {
            let Some(Arithmetic { constraint, triggers }) = record.get() else { continue };
            if triggers.respond_to(changes, self.heap) {
                self.schedule(constraint);
            } else if triggers.is_on_a_value() {
                has_values = true;
            }
        }
        if has_values {
            self.drop_spent(variable, others);
        }
    }

    /// Schedules for the last time the propagators that care only for values which are gone.
    #[inline(never)]
    fn drop_spent(&mut self, variable: Word, others: Attributes) {
        let Some(domain) = Domain::on(self.heap, variable) else { return };
        let mut kept = std::mem::take(&mut self.state.workspace().records);
        kept.clear();
        // The records after the last spent one can stay where they are.
        let mut rest = others.records;
        let mut unchanged = (0, rest);
        while let Some(record) = Record::read(self.heap, &mut rest) {
            match record.get::<Arithmetic>() {
                Some(it) if it.triggers.is_spent(domain, self.heap) => {
                    self.schedule(it.constraint);
                    unchanged = (kept.len(), rest);
                }
                _ => kept.push(record),
            }
        }
        let (moved, tail) = unchanged;
        if tail != others.records {
            let list = kept[..moved].iter().rfold(tail, |list, it| it.write(self.heap, list));
            let mut attributes = self.heap.attributes(variable);
            attributes.records = Record::of(domain).write(self.heap, list);
            self.heap.set_attributes(variable, attributes);
        }
        self.state.workspace().records = kept;
    }

    /// A variable with this `domain` has been bound to the walked `term`.
    pub(super) fn pass_domain(&mut self, domain: Domain, term: Word) -> bool {
        if !term.is_variable() {
            let value = match self.heap.reader().integer(term) {
                Some(value) => Some(value.saturated()),
                None => self.value(term),
            };
            return value.is_some_and(|value| domain.contains(self.heap, value));
        }
        let ranges = domain.ranges(self.heap);
        let Some(other) = Domain::on(self.heap, term) else {
            return self.start_domain(term, domain.typed, &ranges.0);
        };
        let common = ranges.intersection(&other.ranges(self.heap));
        self.set_ranges(term, other.typed.merged(domain.typed), &common.0, Changes::ALL)
    }

    /// Posts that two walked words differ, if one has a domain and the other can meet that.
    pub(in crate::constraint) fn differ(&mut self, left: Word, right: Word) -> Option<bool> {
        self.differ_in_domain(left, right).or_else(|| self.differ_in_domain(right, left))
    }

    fn differ_in_domain(&mut self, term: Word, other: Word) -> Option<bool> {
        if !term.is_variable() {
            return None;
        }
        let of = Domain::on(self.heap, term)?.typed.of;
        if let Some(position) = other.payload(Sort::Unit) {
            return Some(self.remove(term, position.into()));
        }
        if !other.is_variable() {
            let value = self.heap.reader().integer(other)?.to_i128()?;
            return (value.unsigned_abs() < LAST_EXACT as u128).then(|| self.remove(term, value));
        }
        if !self.give_domain(other, of) {
            return Some(false);
        }
        let number = Word::small_integer;
        self.post(Rule::NonZero, &[number(0), number(1), term, number(-1), other]);
        Some(true)
    }
}
