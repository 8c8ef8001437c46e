//! `!=`.
//!
//! Two terms become equal only if every binding of their unifier comes about. So it is enough to
//! keep those bindings and to watch one of them.

use super::{Record, Store, TypeIndex};
use crate::heap::Heap;
use crate::logic::{Form, Shape};
use crate::word::{Attributes, Functor, Word};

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
        let (left, right) = (self.heap.walk(left), self.heap.walk(right));
        if left.is_ground() && right.is_ground() {
            return;
        }
        let of = self.types.index_of(shape);
        if self.types.facts(of).is_some_and(|facts| facts.has_finite_part) {
            self.oblige(Record::Disequality { left, right, of });
        }
    }

    pub(super) fn differ(&mut self, left: Word, right: Word) -> bool {
        let (left, right) = (self.heap.walk(left), self.heap.walk(right));
        if left == right {
            return false;
        }
        if self.solver.is_some() {
            let mut sides =
                [(left, right), (right, left)].into_iter().filter(|(side, _)| side.is_variable());
            if let Some(holds) =
                sides.find_map(|(variable, other)| self.differ_in_domain(variable, other))
            {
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
        let Some(bindings) = self.unifier(left, right) else { return true };
        let Some(&first) = bindings.first() else { return false };
        let [left, right] = [0, 1].map(|side| {
            bindings[1..].iter().fold(first[side], |rest, binding| {
                self.heap.compound(Functor::PAIR, &[binding[side], rest])
            })
        });
        self.watch_binding(first, left, right);
        true
    }

    /// The bindings, as `[variable, value]`, that would make two terms equal.
    pub(super) fn unifier(&mut self, left: Word, right: Word) -> Option<Vec<[Word; 2]>> {
        // A value may be ground only by the other bindings, which are about to be undone.
        self.heap.suppose(left, right, |heap, bound| {
            bound
                .iter()
                .map(|&variable| [variable, heap.cell(variable.cell()).ungrounded()])
                .collect()
        })
    }

    fn watch_binding(&mut self, [mut variable, value]: [Word; 2], left: Word, right: Word) {
        if value.is_variable() {
            // Of two constrained variables, unification binds the younger, which is thus the one
            // that must be bound before they can meet.
            let [first, second] =
                [value, variable].map(|variable| match variable.is_constrained() {
                    true => {
                        self.demand(variable);
                        variable
                    }
                    false => self.heap.set_attributes(variable, Attributes::default()),
                });
            variable = Heap::orient(first, second).0;
        } else if self.kind_of(variable).is_some_and(|kind| !kind.admits(value)) {
            return;
        }
        self.watch(variable, Record::Disequality { left, right, of: TypeIndex::SEXP });
    }
}
