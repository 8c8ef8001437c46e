//! Runs `db.name(…)`, which is a call of a method if there is one, and else of a table in a field.
//!
//! A macro sees no types, so rustc decides. Generated code has a trait that gives every type a method
//! of that name, which lookup takes only if the type has no other. With it, code that never runs
//! probes each [`Level`] that lookup would dereference. That gives a mode, [`Method`] or [`Field`].
//! The two have the same functions: those of `Method` pass Rust values on as they are, and those of
//! `Field` make terms. Whichever of the method and the field is missing, a stub stands in for it.

use super::{functor, witness};
use crate::facts::Facts;
use crate::goal::Goal;
use crate::logic::{Logic, Member, Term, ToTerm};
use crate::machine::{Flow, Machine};
use crate::symbol::SymbolCache;
use crate::word::Word;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

const NEVER_RUN: &str = "this code is only type-checked";

/// What the method of the generated trait returns.
pub struct Absent;

/// A type on the way from a receiver to what it points to, and the mode if that is known.
pub struct Level<T: ?Sized, Mode>(PhantomData<fn(&T) -> Mode>);

/// The mode while no level has had the method.
pub struct Undecided;

/// The level of a receiver itself.
#[inline(always)]
pub fn level<T: ?Sized>(_receiver: &T) -> Level<T, Undecided> {
    Level(PhantomData)
}

/// A level on which the probe returns an `R`.
pub struct Probed<T: ?Sized, Mode, R>(PhantomData<fn(&T, Mode) -> R>);

impl<T: ?Sized, Mode> Level<T, Mode> {
    /// Learns the type of `_probe`.
    #[inline(always)]
    pub fn probe<'a, R>(self, _probe: impl FnOnce(&'a mut T) -> R) -> Probed<T, Mode, R>
    where
        T: 'a,
    {
        Probed(PhantomData)
    }
}

impl<T: Deref + ?Sized> Probed<T, Undecided, Absent> {
    /// The next level.
    #[inline(always)]
    pub fn deeper(self) -> Level<T::Target, Undecided> {
        Level(PhantomData)
    }
}

/// For a last level that lacks the method.
pub trait Lacking: Sized {
    /// Decides on the field.
    #[inline(always)]
    fn deeper(self) -> Level<Absent, Field> {
        Level(PhantomData)
    }
}

impl<T: ?Sized> Lacking for Probed<T, Undecided, Absent> {}

impl<R> Lacking for Probed<Absent, Field, R> {}

/// For any other level. Lookup comes to it last, since it takes a reference.
pub trait Having {
    /// Decides on the method.
    #[inline(always)]
    fn deeper(&self) -> Level<Absent, Method> {
        Level(PhantomData)
    }
}

impl<T: ?Sized, Mode, R> Having for Probed<T, Mode, R> {}

impl Level<Absent, Field> {
    /// The mode.
    #[inline(always)]
    pub fn mode(self) -> Field {
        Field
    }
}

/// A table, or a pointer to one.
pub trait Table {}

impl<T: Logic> Table for Facts<T> {}
impl<T: Table> Table for &T {}
impl<T: Table> Table for Box<T> {}
impl<T: Table> Table for Rc<T> {}
impl<T: Table> Table for Arc<T> {}

impl<T: Table> Level<T, Undecided> {
    /// The mode of `pair.0(…)`, given the level of the field itself.
    #[inline(always)]
    pub fn mode_of_position(self) -> Field {
        Field
    }
}

/// Whatever is not known to be a table is called as Rust would.
pub trait Otherwise: Sized {
    /// The mode.
    #[inline(always)]
    fn mode(self) -> Method {
        Method
    }

    /// The mode.
    #[inline(always)]
    fn mode_of_position(self) -> Method {
        Method
    }
}

impl<T: ?Sized, Mode> Otherwise for Level<T, Mode> {}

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
