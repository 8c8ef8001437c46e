//! Passes a Rust value among a call's arguments as its parameter needs: as a term, or as it is.
//!
//! A macro sees neither type, so rustc decides in two steps. Where the value is read, method lookup
//! tries [`AsParameter`], and falls back on [`AsClone`] if the value is no reference and nothing
//! that a term can be made from. That gives a [`Passed`], which the call takes as
//! `if false { passed.parameter() } else { passed.argument(0) }`. The first branch learns the
//! parameter's type. In the second, a reference goes through `Borrow` if it can, and otherwise Rust
//! coerces it.

use crate::logic::{HeapRef, Term, ToTerm};
use std::borrow::Borrow;
use std::marker::PhantomData;

/// A value that is about to be an argument.
pub struct Argument<'v, V: ?Sized>(pub &'v V);

/// An argument for a parameter of type `P`. A term borrows nothing from the value that it was.
pub struct Passed<P, A>(A, PhantomData<fn() -> P>);

impl<P, A: Clone> Clone for Passed<P, A> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Passed(self.0.clone(), PhantomData)
    }
}

impl<P, A> Passed<P, A> {
    /// Stands where the parameter's type is expected.
    pub fn parameter(&self) -> P {
        unreachable!("this code is only type-checked")
    }
}

impl<'v, U: ?Sized, V: Borrow<U> + ?Sized> Passed<&U, &'v V> {
    /// The argument. Lookup also takes this method if the parameter is generic, which makes it a
    /// reference. `_choice` is an integer literal without a type, as [`Referent`] explains.
    #[inline(always)]
    pub fn argument<I: ReferentChoice<V, U>>(self, _choice: I) -> &'v U
    where
        U: Referent<V, I>,
    {
        self.0.borrow()
    }
}

/// Makes a generic `&U` that is given a `&V` a `&V`, unless something else decides on `U`.
///
/// `Borrow` alone leaves that open, for a `String` or any `V` with several impls. Rust's only
/// default for an open type is an integer's `i32`, so the choice rides on an integer `I`. A `U` that
/// turns out to differ from `V` makes it a `u8`. Otherwise it becomes `i32`, and then [`ReferentChoice`]
/// makes `U` a `V`.
pub trait Referent<V: ?Sized, I> {}

impl<V: ?Sized> Referent<V, i32> for V {}

impl<U: ?Sized, V: ?Sized> Referent<V, u8> for U {}

/// What the integer of [`Referent`] requires of `U`.
pub trait ReferentChoice<V: ?Sized, U: ?Sized> {}

impl<V: ?Sized> ReferentChoice<V, V> for i32 {}

impl<U: ?Sized, V: ?Sized> ReferentChoice<V, U> for u8 {}

/// For a parameter that is no reference, or that `Borrow` does not reach.
pub trait Unchanged<A> {
    /// The argument.
    fn argument(self, _choice: u8) -> A;
}

impl<P, A> Unchanged<A> for Passed<P, A> {
    #[inline(always)]
    fn argument(self, _: u8) -> A {
        self.0
    }
}

/// A value that can be given for a parameter of type `P`, which is a term or a reference.
#[diagnostic::on_unimplemented(
    message = "a value of type `{Self}` does not fit this parameter",
    label = "the parameter's type is `{P}`",
    note = "text serves as a `String` or a `Symbol`, and a type of your own needs `#[derive(Logic)]`"
)]
pub trait ToArgument<'v, P> {
    /// The term, or the reference before its coercion.
    type Argument;

    /// The argument.
    fn to_argument(&'v self, heap: HeapRef<'_>) -> Self::Argument;
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T> + ?Sized> ToArgument<'_, Term<T>> for V {
    type Argument = Term<T>;

    #[inline(always)]
    fn to_argument(&self, heap: HeapRef<'_>) -> Term<T> {
        self.to_term(heap)
    }
}

#[diagnostic::do_not_recommend]
impl<U: ?Sized, V: ?Sized> ToArgument<'_, &U> for &V {
    type Argument = Self;

    #[inline(always)]
    fn to_argument(&self, _: HeapRef<'_>) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<'v, U: ?Sized, V: ?Sized + 'v> ToArgument<'v, &U> for &mut V {
    type Argument = &'v V;

    #[inline(always)]
    fn to_argument(&'v self, _: HeapRef<'_>) -> &'v V {
        self
    }
}

/// Passes a value as a term or as a reference.
pub trait AsParameter<P, A> {
    /// The argument.
    fn pass(&self, heap: HeapRef<'_>) -> Passed<P, A>;
}

impl<'v, P, V: ToArgument<'v, P> + ?Sized> AsParameter<P, V::Argument> for Argument<'v, V> {
    #[inline(always)]
    fn pass(&self, heap: HeapRef<'_>) -> Passed<P, V::Argument> {
        Passed(self.0.to_argument(heap), PhantomData)
    }
}

/// Passes a clone of a value.
pub trait AsClone<V> {
    /// The clone.
    fn pass(&self, heap: HeapRef<'_>) -> Passed<V, V>
    where
        V: Clone;
}

impl<V> AsClone<V> for &Argument<'_, V> {
    #[inline(always)]
    fn pass(&self, _: HeapRef<'_>) -> Passed<V, V>
    where
        V: Clone,
    {
        Passed(self.0.clone(), PhantomData)
    }
}

/// A parameter that is given a text literal. It is used as a [`Passed`] is.
pub struct ForText<P>(PhantomData<fn() -> P>);

/// Such a parameter, whose type is yet to be learnt.
#[inline(always)]
pub const fn for_text<P>() -> ForText<P> {
    ForText(PhantomData)
}

impl<P> ForText<P> {
    /// Stands where the parameter's type is expected.
    pub fn parameter(&self) -> P {
        unreachable!("this code is only type-checked")
    }
}

impl<U: ?Sized> ForText<&U> {
    /// The text itself. Lookup also takes this method if the parameter is generic.
    #[inline(always)]
    pub fn text(self, text: &str, _as_term: impl FnOnce(Term<String>) -> Term<String>) -> &str {
        text
    }
}

/// For a text literal that is given for a term.
pub trait TextAsTerm<T> {
    /// What `as_term` makes for a witness of the term's type. The caller writes that, so that a
    /// wrong type is reported as it is for any other text.
    fn text(self, text: &str, as_term: impl FnOnce(Term<T>) -> Term<T>) -> Term<T>;
}

impl<T> TextAsTerm<T> for ForText<Term<T>> {
    #[inline(always)]
    fn text(self, _: &str, as_term: impl FnOnce(Term<T>) -> Term<T>) -> Term<T> {
        as_term(Term::WITNESS)
    }
}
