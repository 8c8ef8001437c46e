//! `term as Integer`, and the casts of a stand-alone macro, which may be Rust's own.

use super::{truth, value, variable, word};
use crate::constraint::numeric::Comparison;
use crate::fd::{Convertible, Integer};
use crate::goal::{Goal, Immediate};
use crate::logic::{Logic, Ordered, Term, ToTerm};
use crate::machine::{Flow, Machine};
use std::borrow::Borrow;

/// An [`Integer`] as `Self`, so that rustc's message for another type shows no signature of ours.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer type",
    label = "not an integer"
)]
pub trait IntegerType: Sized {
    fn is_integer() {}

    fn convert<A: Convertible>(from: Term<A>, to: Term<Self>) -> Conversion<A, Self>;
}

#[diagnostic::do_not_recommend]
impl<B: Integer> IntegerType for B {
    fn convert<A: Convertible>(from: Term<A>, to: Term<B>) -> Conversion<A, B> {
        let post = |from, to, machine: &mut Machine<'_>| {
            <A as Convertible>::convert(from, to).holds(machine)
        };
        Conversion { from, to, post }
    }
}

/// The goal of [`IntegerType`]. It has no bounds, which rustc would report a second time.
pub struct Conversion<A, B> {
    from: Term<A>,
    to: Term<B>,
    post: fn(Term<A>, Term<B>, &mut Machine<'_>) -> bool,
}

#[diagnostic::do_not_recommend]
impl<A, B> Goal for Conversion<A, B> {
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        if self.holds(machine) { Flow::Succeed } else { Flow::Fail }
    }
}

#[diagnostic::do_not_recommend]
impl<A, B> Immediate for Conversion<A, B> {
    #[inline]
    fn holds(&self, machine: &mut Machine<'_>) -> bool {
        (self.post)(self.from, self.to, machine)
    }
}

/// What a stand-alone macro casts, which only method lookup can tell to be a `Term` or a value.
/// Each method is given Rust's cast, from which a term takes only the type. `None` is a failure.
pub struct Cast<A>(pub A);

impl<A> Cast<Term<A>> {
    /// The conversion of a term.
    pub fn cast<B: Integer>(
        self,
        _in_rust: impl FnOnce(B) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        A: Convertible,
    {
        let to = variable(Term::WITNESS, machine);
        <A as Convertible>::convert(self.0, to).holds(machine).then_some(to)
    }
}

/// For a [`Cast`] of a Rust value.
pub trait CastOfValue<A> {
    /// Rust's cast.
    fn cast<B>(self, in_rust: impl FnOnce(A) -> B, machine: &mut Machine<'_>) -> Option<B>;
}

impl<A> CastOfValue<A> for Cast<A> {
    #[inline(always)]
    fn cast<B>(self, in_rust: impl FnOnce(A) -> B, _: &mut Machine<'_>) -> Option<B> {
        Some(in_rust(self.0))
    }
}

/// The same as [`Cast`], for a comparison, which gives 1 or 0. In an order the lesser side is first.
pub struct Sides<'v, L: ?Sized, R: ?Sized>(pub &'v L, pub &'v R, pub Comparison);

/// A field as one of [`Sides`], from a copy of it or a reference. In a packed struct it has no reference.
#[inline(always)]
pub fn side<F: ?Sized>(_field: *const F, read: &impl Borrow<F>) -> &F {
    read.borrow()
}

impl<L: ?Sized, R: ?Sized> Sides<'_, L, R> {
    fn counted<T: Logic, B: Integer>(self, machine: &mut Machine<'_>) -> Option<Term<B>>
    where
        L: ToTerm<T>,
        R: ToTerm<T>,
    {
        let sides: [Term<T>; 2] = [value(machine, self.0), value(machine, self.1)];
        let count = variable(Term::WITNESS, machine);
        truth(sides[0], self.2, sides.map(word), count, word(count), machine).then_some(count)
    }
}

impl<T: Logic, R: ?Sized> Sides<'_, Term<T>, R> {
    /// The count of `==` or `!=`.
    pub fn equality<B: Integer>(
        self,
        _in_rust: impl FnOnce(&u8, &u8) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        R: ToTerm<T>,
    {
        self.counted::<T, B>(machine)
    }

    /// The count of `<` or `<=`.
    pub fn order<B: Integer>(
        self,
        _in_rust: impl FnOnce(&u8, &u8) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        T: Ordered,
        R: ToTerm<T>,
    {
        self.counted::<T, B>(machine)
    }
}

/// For [`Sides`] of which only the second is a term.
pub trait TermOnRight<L: ?Sized, T> {
    /// The count of `==` or `!=`.
    fn equality<B: Integer>(
        self,
        in_rust: impl FnOnce(&u8, &u8) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        L: ToTerm<T>;

    /// The count of `<` or `<=`.
    fn order<B: Integer>(
        self,
        in_rust: impl FnOnce(&u8, &u8) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        Self: Sized,
        T: Ordered,
        L: ToTerm<T>,
    {
        self.equality(in_rust, machine)
    }
}

impl<L: ?Sized, T: Logic> TermOnRight<L, T> for Sides<'_, L, Term<T>> {
    fn equality<B: Integer>(
        self,
        _: impl FnOnce(&u8, &u8) -> B,
        machine: &mut Machine<'_>,
    ) -> Option<Term<B>>
    where
        L: ToTerm<T>,
    {
        self.counted::<T, B>(machine)
    }
}

/// For [`Sides`] that are both Rust values.
pub trait ValuesOnBothSides<L: ?Sized, R: ?Sized>: Sized {
    /// Rust's cast.
    fn equality<B>(self, in_rust: impl FnOnce(&L, &R) -> B, machine: &mut Machine<'_>)
    -> Option<B>;

    /// Rust's cast.
    #[inline(always)]
    fn order<B>(self, in_rust: impl FnOnce(&L, &R) -> B, machine: &mut Machine<'_>) -> Option<B> {
        self.equality(in_rust, machine)
    }
}

impl<L: ?Sized, R: ?Sized> ValuesOnBothSides<L, R> for &Sides<'_, L, R> {
    #[inline(always)]
    fn equality<B>(self, in_rust: impl FnOnce(&L, &R) -> B, _: &mut Machine<'_>) -> Option<B> {
        Some(in_rust(self.0, self.1))
    }
}
