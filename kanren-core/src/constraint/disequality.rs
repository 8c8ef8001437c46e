//! `!=`.
//!
//! Two terms become equal only if every binding of their unifier comes about. So it is enough to
//! keep those bindings and to watch one of them.

use super::{Record, Store, TypeIndex};
use crate::heap::Heap;
use crate::logic::{Form, Shape};
use crate::word::{Attributes, Word};

impl Store {
    /// Posts `left != right` on terms of type `shape`.
    #[inline]
    pub fn differ_as(&mut self, left: Word, right: Word, shape: &'static Shape) -> bool {
        if !matches!(shape.form, Form::Sexp | Form::Symbol | Form::String) {
            self.oblige_if_finite(left, right, shape);
        }
        self.differ(left, right)
    }

    fn oblige_if_finite(&mut self, left: Word, right: Word, shape: &'static Shape) {
        let left = self.heap.walk(left);
        let right = self.heap.walk(right);
        if left.is_ground() && right.is_ground() {
            return;
        }
        let of = self.types.index_of(shape);
        let Some(facts) = self.types.facts(of) else { return };
        let needs_links = facts.may_be_searched && (left.is_compound() || right.is_compound());
        if facts.has_finite_part {
            self.oblige(Record::Disequality { left, right, of });
        }
        if needs_links {
            self.link_disequality(left, right);
        }
    }

    pub(super) fn differ(&mut self, left: Word, right: Word) -> bool {
        let left = self.heap.walk(left);
        let right = self.heap.walk(right);
        if left == right {
            return false;
        }
        if self.solver.is_some() {
            let mut in_domain = |side: Word, other| {
                if side.is_variable() { self.differ_in_domain(side, other) } else { None }
            };
            if let Some(holds) = in_domain(left, right).or_else(|| in_domain(right, left)) {
                return holds;
            }
        }
        if left.is_variable() {
            self.watch_binding([left, right], left, right);
        } else if right.is_variable() {
            self.watch_binding([right, left], left, right);
        } else if left.is_compound() && left.functor() == right.functor() {
            return self.differ_in_fields(left, right);
        }
        true
    }

    fn differ_in_fields(&mut self, left: Word, right: Word) -> bool {
        let Some(bindings) = self.heap.unifier(left, right) else { return true };
        let Some(&first) = bindings.first() else { return false };
        let [mut left, mut right] = first;
        for &[variable, value] in &bindings[1..] {
            left = self.cons(variable, left);
            right = self.cons(value, right);
        }
        self.watch_binding(first, left, right);
        true
    }

    /// The constrained variable that now stands for an unbound one.
    fn make_constrained(&mut self, variable: Word) -> Word {
        if !variable.is_constrained() {
            return self.heap.set_attributes(variable, Attributes::default());
        }
        self.demand(variable);
        variable
    }

    fn watch_binding(&mut self, [mut variable, value]: [Word; 2], left: Word, right: Word) {
        if value.is_variable() {
            // Of two constrained variables, unification binds the younger, which is thus the one
            // that must be bound before they can meet.
            variable =
                Heap::orient(self.make_constrained(value), self.make_constrained(variable)).0;
        } else if self.kind_of(variable).is_some_and(|kind| !kind.admits(value)) {
            return;
        }
        self.watch(variable, Record::Disequality { left, right, of: TypeIndex::SEXP });
    }
}
