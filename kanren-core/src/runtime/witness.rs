//! Keeps a type that is not `Logic` to one message, where it is written.
//!
//! Nearly every goal needs to know its terms' type, and each would report it again. Method lookup
//! takes these methods from `Term` if the type is `Logic`, and otherwise falls back on [`NotLogic`].

use super::{constant, project};
use crate::logic::{Logic, Term};
use crate::machine::Machine;
use crate::word::Word;

impl<T: Logic> Term<T> {
    /// This witness, for a function that needs a logic type.
    #[doc(hidden)]
    #[inline(always)]
    pub fn logic_witness(self) -> Term<T> {
        self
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
    fn logic_witness(self) -> Term<()> {
        // No type is so large. A condition on `T` keeps rustc from failing it before it is used.
        const { assert!(size_of::<T>() == usize::MAX, "a term's type is not a logic type") };
        super::witness()
    }

    /// No value.
    fn witnessed_value(self, _word: Word, _machine: &mut Machine<'_>) -> Option<T> {
        self.logic_witness();
        None
    }
}

impl<T> NotLogic<T> for Term<T> {}

/// What a term that is written `None` names, which is nearly always `Option`'s.
pub struct WrittenNone<'v, T>(pub &'v T);

impl<T> WrittenNone<'_, Option<T>> {
    /// The term, whatever `T` turns out to be.
    #[inline(always)]
    pub fn none_as_term(self, _machine: &mut Machine<'_>, _of: Term<Option<T>>) -> Term<Option<T>> {
        Term::new(Word::unit(0))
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
