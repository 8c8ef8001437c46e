//! Keeps a type that is not `Logic` to one message, where it is written.
//!
//! Nearly every goal needs to know its terms' type, and each would report it again. Method lookup
//! takes these methods from `Term` if the type is `Logic`, and otherwise falls back on [`NotLogic`].

use super::{constant, project};
use crate::logic::{Declared, Gives, Logic, Member, Shape, Term};
use crate::machine::Machine;
use crate::word::Word;
use std::marker::PhantomData;

/// `T`, as a generic argument.
pub type Same<T> = T;

impl<T: Declared> Term<T> {
    /// A witness of the declared type.
    #[doc(hidden)]
    #[inline(always)]
    pub fn declared_witness() -> T::Witness {
        T::WITNESS
    }
}

/// The same witness. If `of` is in error, that spreads to each variable that is unified with it.
#[inline(always)]
pub const fn spreading<W: Gives + Copy>(_of: W) -> Term<W::Value> {
    super::witness()
}

impl<T: Logic> Term<T> {
    /// The shape of a parameter.
    #[doc(hidden)]
    #[inline]
    pub fn declared_shape() -> &'static Shape {
        T::shape()
    }

    /// The value of a ground term of this type. `None` means that the query has stopped.
    #[doc(hidden)]
    #[inline(always)]
    pub fn witnessed_value(self, word: Word, machine: &mut Machine<'_>) -> Option<T> {
        project(word, machine)
    }
}

/// Serves a program that has an error already. Should one have none, it still does not build.
pub trait NotLogic<T>: Sized {
    /// A witness of some logic type.
    fn of_logic_type(self) -> Term<()> {
        // No type is so large. A condition on `T` keeps rustc from failing it before it is used.
        const { assert!(size_of::<T>() == usize::MAX, "a term's type is not a logic type") };
        super::witness()
    }

    /// A value of a type that is never inferred.
    fn declared_witness<Unknown>() -> Unknown {
        unreachable!("a program with this call does not build")
    }

    /// Nothing: the declared type is not our `Term`.
    fn declared() {}

    /// A shape in place of the parameter's.
    fn declared_shape() -> &'static Shape {
        Term::<()>::declared_shape()
    }

    /// The shape of some logic type.
    fn logic_type(self) -> &'static Shape {
        self.of_logic_type().logic_type()
    }

    /// No value.
    fn witnessed_value(self, _word: Word, _machine: &mut Machine<'_>) -> Option<T> {
        self.of_logic_type();
        None
    }
}

impl<T> NotLogic<T> for Term<T> {}

/// A field of a `T`, whose type in a term is `Plain`.
pub struct FieldOf<const VARIANT: u64, const FIELD: u64, T, Plain>(PhantomData<(T, Plain)>);

/// The field with these keys of the type that `_of` witnesses.
pub fn field_of<const VARIANT: u64, const FIELD: u64, W: Gives, Plain>(
    _of: W,
) -> FieldOf<VARIANT, FIELD, W::Value, Plain> {
    FieldOf(PhantomData)
}

impl<const VARIANT: u64, const FIELD: u64, T, Plain> FieldOf<VARIANT, FIELD, T, Plain>
where
    T: Member<VARIANT, FIELD, Plain>,
{
    /// A witness of its type.
    pub fn field_witness(self) -> Term<Plain> {
        Term::WITNESS
    }
}

impl<const VARIANT: u64, const FIELD: u64, T, Plain> NoField for FieldOf<VARIANT, FIELD, T, Plain> {}

/// For a field that does not exist, which rustc has reported in the constructor's pattern. The
/// pattern passes if the variant has been renamed, and then the program still does not build.
pub trait NoField: Sized {
    /// A witness of any type.
    fn field_witness<Unknown>(self) -> Term<Unknown> {
        const {
            assert!(
                size_of::<Self>() == usize::MAX,
                "write a variant under the name that it was defined with"
            )
        };
        Term::WITNESS
    }
}

/// What a term that is written `None` names, which is nearly always `Option`'s.
pub struct WrittenNone<'v, T>(pub &'v T);

impl<T> WrittenNone<'_, Option<T>> {
    /// The term, whatever `T` turns out to be.
    #[inline(always)]
    pub fn none_as_term(self, machine: &mut Machine<'_>, _of: Term<Option<T>>) -> Term<Option<T>> {
        Term::new(Word::unit(0), &machine.store.heap)
    }
}

/// For a `None` of the user's own.
pub trait OtherNone<T> {
    /// The term.
    fn none_as_term(self, machine: &mut Machine<'_>, of: Term<T>) -> Term<T>;
}

impl<T: Logic> OtherNone<T> for WrittenNone<'_, T> {
    #[inline(always)]
    fn none_as_term(self, machine: &mut Machine<'_>, of: Term<T>) -> Term<T> {
        constant(machine, of, self.0)
    }
}
