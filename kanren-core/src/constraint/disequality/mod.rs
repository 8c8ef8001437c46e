//! `!=`.
//!
//! Two terms become equal only if every binding of their unifier comes about. So it is enough to
//! keep those bindings and to watch one of them.

mod finite;
mod mention;
mod open;

pub(super) use finite::{FiniteDisequality, ImportedDisequality};
pub(super) use mention::Mention;

use super::interface::{Bindings, Constraint};
use super::numeric::{Domain, Solver};
use super::record::Fields;
use super::watching::{oblige, watch};
use super::{Kind, Store, lazy};
use crate::heap::Heap;
use crate::logic::{Form, Shape};
use crate::word::{Attributes, Sort, Word};

/// On the one variable that it watches.
#[derive(Clone, Copy)]
pub(super) struct Disequality {
    left: Word,
    right: Word,
}

/// Posts `left != right` on terms of type `shape`.
#[inline]
pub(crate) fn differ_as(store: &mut Store, left: Word, right: Word, shape: &'static Shape) -> bool {
    if !matches!(shape.form, Form::Sexp | Form::Symbol | Form::String) {
        oblige_if_finite(store, left, right, shape);
    }
    differ(store, left, right)
}

fn oblige_if_finite(store: &mut Store, left: Word, right: Word, shape: &'static Shape) {
    let Store { heap, types, .. } = store;
    let left = heap.walk(left);
    let right = heap.walk(right);
    if left.is_ground() && right.is_ground() {
        return;
    }
    let of = types.index_of(shape);
    let Some(facts) = types.facts(of) else { return };
    if facts.has_finite_part {
        oblige(heap, FiniteDisequality { left, right, of });
    }
    if facts.may_be_searched && (left.is_compound() || right.is_compound()) {
        mention::link(heap, left, right);
    }
}

fn differ(store: &mut Store, left: Word, right: Word) -> bool {
    let left = store.heap.walk(left);
    let right = store.heap.walk(right);
    if left == right {
        return false;
    }
    if store.numeric.is_in_use()
        && let Some(holds) = store.solver().differ(left, right)
    {
        return holds;
    }
    watch_unifier(&mut store.heap, left, right)
}

/// Keeps two distinct, walked words from becoming equal. Returns `false` if they are already.
#[inline(always)]
fn watch_unifier(heap: &mut Heap, left: Word, right: Word) -> bool {
    if left.is_variable() {
        watch_binding(heap, [left, right], Disequality { left, right });
    } else if right.is_variable() {
        watch_binding(heap, [right, left], Disequality { left, right });
    } else if left.is_compound() && left.functor() == right.functor() {
        return differ_in_fields(heap, left, right);
    }
    true
}

fn differ_in_fields(heap: &mut Heap, left: Word, right: Word) -> bool {
    let Some(bindings) = heap.unifier(left, right) else { return true };
    let Some(&first) = bindings.first() else { return false };
    let [mut left, mut right] = first;
    for &[variable, value] in &bindings[1..] {
        left = heap.cons(variable, left);
        right = heap.cons(value, right);
    }
    watch_binding(heap, first, Disequality { left, right });
    true
}

/// The constrained variable that now stands for an unbound one.
fn make_constrained(heap: &mut Heap, variable: Word) -> Word {
    if !variable.is_constrained() {
        return heap.set_attributes(variable, Attributes::default());
    }
    lazy::demand(heap, variable);
    variable
}

fn watch_binding(heap: &mut Heap, [mut variable, value]: [Word; 2], disequality: Disequality) {
    if value.is_variable() {
        // Of two constrained variables, unification binds the younger, which is thus the one
        // that must be bound before they can meet.
        variable = Heap::orient(make_constrained(heap, value), make_constrained(heap, variable)).0;
    } else if Kind::on(heap, variable).is_some_and(|kind| !kind.admits(value)) {
        return;
    }
    watch(heap, variable, disequality);
}

impl Constraint for Disequality {
    type Residual = open::OpenDisequality;

    const EXCLUDES: bool = true;

    #[inline(always)]
    fn pack(self) -> Fields {
        Fields::two([self.left, self.right])
    }

    #[inline(always)]
    fn unpack(Fields { words: [left, right], .. }: Fields) -> Disequality {
        Disequality { left, right }
    }

    #[inline(always)]
    fn wake(self, store: &mut Store, _term: Word) -> bool {
        differ(store, self.left, self.right)
    }

    fn links(self) -> [Word; 2] {
        [self.left, self.right]
    }

    /// One that is on the variable alone can now prune its domain.
    fn take_domain(self, solver: &mut Solver<'_>) -> bool {
        if self.left.is_compound() {
            return true;
        }
        let left = solver.heap.walk(self.left);
        let right = solver.heap.walk(self.right);
        left != right
            && solver.differ(left, right).unwrap_or_else(|| watch_unifier(solver.heap, left, right))
    }

    fn leaves_free(self, Store { heap, .. }: &mut Store, variable: Word) -> bool {
        // A domain has taken in each disequality with a number or a variant.
        let is_value = |side: Word| {
            let side = heap.walk(side);
            side.as_small_integer().is_some() || side.payload(Sort::Unit).is_some()
        };
        (Domain::on(heap, variable).is_some() && (is_value(self.left) || is_value(self.right)))
            || heap.unifier(self.left, self.right).is_none()
    }

    fn forbidden_bindings(self, heap: &mut Heap, _variable: Word) -> Option<Bindings> {
        heap.unifier(self.left, self.right)
    }
}
