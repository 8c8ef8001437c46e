//! `absento`.
//!
//! The part must differ from every subterm that has its type. An unbound subterm keeps the
//! constraint, and passes it on to whatever it becomes.

use super::{Record, Store, TypeIndex};
use crate::logic::Shape;
use crate::word::{Attributes, Word};

impl Store {
    /// Posts that `part` occurs nowhere in `whole`.
    pub fn exclude(
        &mut self,
        part: Word,
        part_type: TypeIndex,
        whole: Word,
        whole_type: TypeIndex,
    ) -> bool {
        let part_shape = self.types.shape(part_type);
        let mut revisits = self.heap.revisits();
        let part = self.heap.walk(part);
        let mut term = whole;
        let mut shape = self.types.shape(whole_type);
        self.parts_to_visit.clear();
        loop {
            term = self.heap.walk(term);
            let is_watched = term.is_variable() && self.watch_absence(part, part_type, term, shape);
            // A watched variable is compared when it is bound, unless the part is bound to it.
            let must_differ = shape.is(part_shape) && (!is_watched || part.is_variable());
            if must_differ && !self.differ_as(part, term, shape) {
                return false;
            }
            if term.is_compound() && revisits.is_new(term) {
                shape.push_fields(self.heap.reader(), term, &mut self.parts_to_visit);
            }
            match self.parts_to_visit.pop() {
                Some(next) => (term, shape) = next,
                None => return true,
            }
        }
    }

    /// Keeps the constraint on `whole`, unless it can never have such a part.
    fn watch_absence(
        &mut self,
        part: Word,
        part_type: TypeIndex,
        whole: Word,
        shape: &'static Shape,
    ) -> bool {
        let whole_type = self.types.index_of(shape);
        let attributes = self.heap.attributes(whole);
        let facts = self.types.facts(whole_type);
        let can_hold_part = match facts {
            Some(facts) => facts.can_hold(self.types.shape(part_type)),
            None => part_type == TypeIndex::SEXP && attributes.flags & Attributes::KIND == 0,
        };
        if !can_hold_part {
            return false;
        }
        let is_same = |record| {
            matches!(record, Record::Absence { part: known, part_type: of, .. }
            if known == part && of == part_type)
        };
        if Record::list(&self.heap, attributes.records, 0).take(RECENT).any(is_same) {
            return true;
        }
        let record = Record::Absence { part, part_type, whole, whole_type };
        if facts.is_some_and(|facts| facts.has_finite_part) {
            self.oblige(record);
        }
        self.watch(whole, record);
        true
    }
}

/// How many of a variable's records are searched for a repeat, which keeps posting constant-time.
const RECENT: usize = 16;
