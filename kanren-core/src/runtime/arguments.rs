//! Decides whether a Rust value among a call's arguments is a term or is passed as it is.
//!
//! Method lookup tries [`AsTerm`] first, and falls back on [`AsPlain`] if the value's type is
//! nothing that a term can be made from.

use crate::logic::{HeapRef, Term, ToTerm};
use std::borrow::Borrow;

/// A value that is about to be an argument.
pub struct Argument<'v, V: ?Sized>(pub &'v V);

/// Passes a value as a term.
pub trait AsTerm<T> {
    /// The term.
    fn pass_as_argument(&self, heap: HeapRef<'_>) -> Term<T>;
}

impl<T, V: ToTerm<T> + ?Sized> AsTerm<T> for Argument<'_, V> {
    #[inline(always)]
    fn pass_as_argument(&self, heap: HeapRef<'_>) -> Term<T> {
        self.0.to_term(heap)
    }
}

/// Passes a clone of a value.
pub trait AsPlain<V> {
    /// The clone.
    fn pass_as_argument(&self, heap: HeapRef<'_>) -> V
    where
        V: Clone;
}

impl<V> AsPlain<V> for &Argument<'_, V> {
    #[inline(always)]
    fn pass_as_argument(&self, _: HeapRef<'_>) -> V
    where
        V: Clone,
    {
        self.0.clone()
    }
}

/// A parameter that `&value` can be given for: a term, or a reference.
#[diagnostic::on_unimplemented(
    message = "a `&{V}` does not fit this parameter",
    label = "the parameter's type is `{Self}`"
)]
pub trait FromReference<'v, V: ?Sized> {
    /// The argument.
    fn pass(reference: &'v V, heap: HeapRef<'_>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T> + ?Sized> FromReference<'_, V> for Term<T> {
    #[inline(always)]
    fn pass(reference: &V, heap: HeapRef<'_>) -> Self {
        reference.to_term(heap)
    }
}

#[diagnostic::do_not_recommend]
impl<'v, U: ?Sized, V: Borrow<U> + ?Sized> FromReference<'v, V> for &'v U {
    #[inline(always)]
    fn pass(reference: &'v V, _: HeapRef<'_>) -> Self {
        reference.borrow()
    }
}

/// What tells a tabled relation's plain argument from another: its address and its size.
pub fn identity<V: ?Sized>(reference: &V) -> [usize; 2] {
    [std::ptr::from_ref(reference).cast::<()>().addr(), size_of_val(reference)]
}
