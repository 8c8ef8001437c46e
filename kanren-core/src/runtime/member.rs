//! Runs `db.name(…)`, which is a call of a method if there is one, and else of a table in a field.
//!
//! A macro sees no types, so rustc decides, by `probing`. That gives a mode, [`Method`] or [`Field`].
//! The two have the same functions: those of `Method` pass Rust values on as they are, and those of
//! `Field` make terms. Whichever of the method and the field is missing, a stub stands in for it.

use super::{functor, witness};
use crate::goal::Goal;
use crate::logic::{Logic, Member, Term, ToTerm};
use crate::machine::{Flow, Machine};
use crate::symbol::SymbolCache;
use crate::word::Word;

pub use super::probing::*;

const NEVER_RUN: &str = "this code is only type-checked";

/// Reads a field without moving it. It may be in a packed struct, where it cannot be borrowed.
pub trait Unmoved: Copy {
    /// A copy, or if there can be none, the reference that lookup then takes.
    #[inline(always)]
    fn copied_or_borrowed(self) -> Self {
        self
    }
}

impl<T: Copy> Unmoved for T {}

/// An argument with a witness of its parameter's type. A function would do as well, but a message
/// about a wrong type would point into it.
pub struct Given<P> {
    /// The witness.
    pub of: Term<P>,
    /// The argument.
    pub value: P,
}

/// `call`, whose parameters have the types that `_parameters` returns.
#[inline(always)]
pub fn taking<A, G, F: FnOnce(A) -> G>(_parameters: impl FnOnce() -> A, call: F) -> F {
    call
}

/// The goal that two terms of the running code unify.
pub struct Equal(Word, Word);

#[diagnostic::do_not_recommend]
impl Goal for Equal {
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        if machine.unify(self.0, self.1) { Flow::Succeed } else { Flow::Fail }
    }
}

/// The mode of a call whose arguments are Rust's.
#[derive(Clone, Copy)]
pub struct Method;

/// The mode of a call whose arguments are terms.
#[derive(Clone, Copy)]
pub struct Field;

#[allow(missing_docs, reason = "each does nothing in place of its namesake in `Field`")]
impl Method {
    #[inline(always)]
    pub fn receiver<R, S>(self, written: R, _stub: S) -> R {
        written
    }

    #[inline(always)]
    pub fn holder<R, S>(self, _written: R, stub: S) -> S {
        stub
    }

    #[inline(always)]
    pub fn value<V>(self, value: V, _: &mut Machine<'_>) -> V {
        value
    }

    #[inline(always)]
    pub fn place<V: Clone>(self, value: &V, _: &mut Machine<'_>) -> V {
        value.clone()
    }

    #[inline(always)]
    pub fn constant<V>(self, value: V, _: &mut Machine<'_>) -> V {
        value
    }

    #[inline(always)]
    pub fn text<'t>(self, text: &'t str, _: &SymbolCache, _: &mut Machine<'_>) -> &'t str {
        text
    }

    #[inline(always)]
    pub fn list<V>(self, items: V, _: &mut Machine<'_>) -> V {
        items
    }

    #[inline(always)]
    pub fn field<const VARIANT: u64, const FIELD: u64, const IS_NAMED: bool, T, V>(
        self,
        _of: Term<T>,
        _value: &V,
    ) -> (usize, Word) {
        (0, Word::NONE)
    }

    #[inline(always)]
    pub fn in_constructor<V>(self, value: V) -> V {
        value
    }

    #[inline(always)]
    pub fn construct<const VARIANT: u64, T>(
        self,
        _of: Term<T>,
        _fields: &[(usize, Word)],
        construct: impl FnOnce() -> T,
        _: &mut Machine<'_>,
    ) -> T {
        construct()
    }

    #[inline(always)]
    pub fn goal<G, L>(self, returned: G, _look_up: L) -> G {
        returned
    }

    /// The goal that the method's value is `result`.
    #[inline(always)]
    pub fn function<T, V: ToTerm<T>, L>(
        self,
        returned: V,
        _look_up: L,
        result: Term<T>,
        machine: &mut Machine<'_>,
    ) -> Equal {
        Equal(result.own_word(), returned.to_term(machine.heap()).own_word())
    }
}

impl Field {
    /// What the method is called on. That of the stub returns its arguments.
    #[inline(always)]
    pub fn receiver<R, S>(self, _written: R, stub: S) -> S {
        stub
    }

    /// What the field is read from.
    #[inline(always)]
    pub fn holder<R, S>(self, written: R, _stub: S) -> R {
        written
    }

    /// The value of an expression.
    #[inline(always)]
    pub fn value<T>(self, value: impl ToTerm<T>, machine: &mut Machine<'_>) -> Term<T> {
        value.to_term(machine.heap())
    }

    /// A value that must not be moved.
    #[inline(always)]
    pub fn place<T>(self, value: &(impl ToTerm<T> + ?Sized), machine: &mut Machine<'_>) -> Term<T> {
        value.to_term(machine.heap())
    }

    /// A literal or `None`, which takes its type from where it stands.
    #[inline(always)]
    pub fn constant<T: Logic>(self, value: T, machine: &mut Machine<'_>) -> Term<T> {
        value.to_term(machine.heap())
    }

    /// A text literal.
    #[inline(always)]
    pub fn text<T>(self, text: &str, cache: &SymbolCache, machine: &mut Machine<'_>) -> Term<T>
    where
        str: ToTerm<T>,
    {
        text.literal(witness(), machine.heap(), cache)
    }

    /// A list, which may be empty.
    #[inline(always)]
    pub fn list<T, const N: usize>(
        self,
        items: [Term<T>; N],
        machine: &mut Machine<'_>,
    ) -> Term<Vec<T>> {
        items.to_term(machine.heap())
    }

    /// The position and the word of a field of a `T`.
    #[inline(always)]
    pub fn field<const VARIANT: u64, const FIELD: u64, const IS_NAMED: bool, T, Plain>(
        self,
        _of: Term<T>,
        value: &Term<Plain>,
    ) -> (usize, Word)
    where
        T: Logic + Member<VARIANT, FIELD, Plain>,
    {
        let position =
            const { if IS_NAMED { T::FORM.field_index(VARIANT, FIELD) } else { FIELD as usize } };
        (position, value.own_word())
    }

    /// Stands for a field in the constructor that only gives [`Self::construct`] its type.
    pub fn in_constructor<Plain, V>(self, _value: Term<Plain>) -> V {
        unreachable!("{NEVER_RUN}")
    }

    /// The compound of `fields`, which are all that it has.
    #[inline(always)]
    pub fn construct<const VARIANT: u64, T: Logic>(
        self,
        of: Term<T>,
        fields: &[(usize, Word)],
        _construct: impl FnOnce() -> T,
        machine: &mut Machine<'_>,
    ) -> Term<T> {
        let heap = &mut machine.store.heap;
        let first = heap.allocate(fields.len());
        for &(position, word) in fields {
            heap.enclose(word);
            heap.set_cell(first + position, word);
        }
        Term::new(Word::compound(functor::<VARIANT, T>(of), first, false), heap)
    }

    /// The call of the table.
    #[inline(always)]
    pub fn goal<A, G>(self, arguments: A, look_up: impl FnOnce(A) -> G) -> G {
        look_up(arguments)
    }

    /// The same, where `look_up` adds the result as the last column.
    #[inline(always)]
    pub fn function<A, G, T>(
        self,
        arguments: A,
        look_up: impl FnOnce(A) -> G,
        _result: Term<T>,
        _: &mut Machine<'_>,
    ) -> G {
        look_up(arguments)
    }
}
