//! The goals that succeed or fail at once.

use super::Goal;
use crate::constraint::Kind;
use crate::constraint::absence::Absence;
use crate::constraint::disequality::differ_as;
use crate::logic::{Logic, Term, ToTerm};
use crate::machine::{Flow, Machine};
use crate::sexp::Sexp;

/// A goal that succeeds or fails at once, which lets the macros run it in line.
#[diagnostic::on_unimplemented(
    message = "this name is reserved for a built-in goal",
    note = "rename your function, or call it by a path such as `self::name`"
)]
pub trait Immediate: Goal {
    #[doc(hidden)]
    fn holds(&self, machine: &mut Machine<'_>) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) struct Test<F>(F);

#[diagnostic::do_not_recommend]
impl<F: Fn(&mut Machine<'_>) -> bool> Goal for Test<F> {
    #[inline(always)]
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        if (self.0)(machine) { Flow::Succeed } else { Flow::Fail }
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(&mut Machine<'_>) -> bool> Immediate for Test<F> {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine<'_>) -> bool {
        (self.0)(machine)
    }
}

#[inline(always)]
pub(crate) fn immediate<F: Fn(&mut Machine<'_>) -> bool>(holds: F) -> Test<F> {
    Test(holds)
}

/// One answer, which binds nothing.
#[inline]
pub fn succeed() -> impl Immediate + Copy {
    immediate(|_| true)
}

/// No answer.
#[inline]
pub fn fail() -> impl Immediate + Copy {
    immediate(|_| false)
}

/// `left == right`: unifies, with the occurs check.
pub fn eq<T: Logic>(left: impl ToTerm<T>, right: impl ToTerm<T>) -> impl Immediate {
    immediate(move |machine| {
        let [left, right] = [left.to_term(machine.heap()), right.to_term(machine.heap())];
        machine.unify(left.own_word(), right.own_word())
    })
}

/// `left != right`: never equal, now or later.
pub fn ne<T: Logic>(left: impl ToTerm<T>, right: impl ToTerm<T>) -> impl Immediate {
    immediate(move |machine| {
        let [left, right] = [left.to_term(machine.heap()), right.to_term(machine.heap())];
        differ_as(&mut machine.store, left.own_word(), right.own_word(), T::shape())
    })
}

#[inline(always)]
fn has_kind(term: Term<Sexp>, kind: Kind) -> impl Immediate + Copy {
    immediate(move |machine| {
        let term = machine.word_of(term);
        kind.require(&mut machine.store.heap, term)
    })
}

/// `term` is a symbol.
#[inline]
pub fn symbolo(term: Term<Sexp>) -> impl Immediate + Copy {
    has_kind(term, Kind::Symbol)
}

/// `term` is an integer or a float.
#[inline]
pub fn numbero(term: Term<Sexp>) -> impl Immediate + Copy {
    has_kind(term, Kind::Number)
}

/// `term` is a string.
#[inline]
pub fn stringo(term: Term<Sexp>) -> impl Immediate + Copy {
    has_kind(term, Kind::String)
}

/// `part` is neither `whole` nor any part of it, now or later.
///
/// Only parts of type `A` count. A list's tails are parts of it, and so is its `[]`.
#[inline]
pub fn absento<A: Logic, B: Logic>(part: Term<A>, whole: Term<B>) -> impl Immediate + Copy {
    immediate(move |machine| {
        let [part, whole] = [machine.word_of(part), machine.word_of(whole)];
        let store = &mut machine.store;
        let part_type = store.types.index_of(A::shape());
        let whole_type = store.types.index_of(B::shape());
        Absence { part, part_type, whole, whole_type }.post(store)
    })
}
