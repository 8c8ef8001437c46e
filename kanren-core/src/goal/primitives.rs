//! The goals that succeed or fail at once.

use super::Goal;
use crate::constraint::Kind;
use crate::logic::{Logic, Term, ToTerm};
use crate::machine::{Flow, Machine};
use crate::runtime;
use crate::sexp::Sexp;

#[derive(Clone, Copy)]
struct Immediate<F>(F);

#[diagnostic::do_not_recommend]
impl<F: Fn(&mut Machine<'_>) -> bool> Goal for Immediate<F> {
    #[inline(always)]
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        if (self.0)(machine) { Flow::Succeed } else { Flow::Fail }
    }
}

#[inline(always)]
fn immediate<F: Fn(&mut Machine<'_>) -> bool>(holds: F) -> Immediate<F> {
    Immediate(holds)
}

/// One answer, which binds nothing.
#[inline]
pub fn succeed() -> impl Goal + Copy {
    immediate(|_| true)
}

/// No answer.
#[inline]
pub fn fail() -> impl Goal + Copy {
    immediate(|_| false)
}

/// `left == right`: unifies, with the occurs check.
pub fn eq<T: Logic>(left: impl ToTerm<T>, right: impl ToTerm<T>) -> impl Goal {
    immediate(move |machine| {
        let [left, right] = [runtime::value(machine, &left), runtime::value(machine, &right)];
        machine.unify(left.word(), right.word())
    })
}

/// `left != right`: never equal, now or later.
pub fn ne<T: Logic>(left: impl ToTerm<T>, right: impl ToTerm<T>) -> impl Goal {
    immediate(move |machine| {
        let [left, right] = [runtime::value(machine, &left), runtime::value(machine, &right)];
        runtime::differ(machine, left, left.word(), right.word())
    })
}

#[inline(always)]
fn has_kind(term: Term<Sexp>, kind: Kind) -> impl Goal + Copy {
    immediate(move |machine| machine.store.require(term.word(), kind))
}

/// `term` is a symbol.
#[inline]
pub fn symbolo(term: Term<Sexp>) -> impl Goal + Copy {
    has_kind(term, Kind::Symbol)
}

/// `term` is an integer or a float.
#[inline]
pub fn numbero(term: Term<Sexp>) -> impl Goal + Copy {
    has_kind(term, Kind::Number)
}

/// `term` is a string.
#[inline]
pub fn stringo(term: Term<Sexp>) -> impl Goal + Copy {
    has_kind(term, Kind::String)
}

/// `part` is neither `whole` nor any part of it, now or later.
///
/// Only parts of type `A` count. A list's tails are parts of it, and so is its `[]`.
#[inline]
pub fn absento<A: Logic, B: Logic>(part: Term<A>, whole: Term<B>) -> impl Goal + Copy {
    immediate(move |machine| {
        let store = &mut machine.store;
        let [part_type, whole_type] = [A::shape(), B::shape()].map(|of| store.types.index_of(of));
        store.exclude(part.word(), part_type, whole.word(), whole_type)
    })
}
