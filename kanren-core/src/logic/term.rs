//! The typed handle that relations pass around.

use super::{Encoder, Logic, Shape, ToTerm};
use crate::word::Word;
use std::fmt;
use std::marker::PhantomData;

/// A `T` that may be partly unknown.
///
/// A term is a small handle into the branch of the search that made it. Pass it to goals; do not
/// keep it for another branch or another query, where it may cause a panic or a wrong answer.
pub struct Term<T> {
    word: Word,
    of: PhantomData<fn() -> T>,
}

impl<T> Term<T> {
    #[inline(always)]
    pub(crate) const fn new(word: Word) -> Term<T> {
        Term { word, of: PhantomData }
    }

    #[inline(always)]
    pub(crate) const fn word(self) -> Word {
        self.word
    }
}

// These belong to `runtime::witness`. From here, a message gives them a short path.
impl<T: Logic> Term<T> {
    /// This witness, for a function that needs a logic type.
    #[doc(hidden)]
    #[inline(always)]
    pub fn of_logic_type(self) -> Term<T> {
        self
    }

    /// The shape of its type.
    #[doc(hidden)]
    #[inline(always)]
    pub fn logic_type(self) -> &'static Shape {
        T::shape()
    }
}

impl<T> Clone for Term<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Term<T> {}

impl<T> fmt::Debug for Term<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term<{}>", std::any::type_name::<T>())
    }
}

#[diagnostic::do_not_recommend]
impl<T> ToTerm<T> for Term<T> {
    #[inline(always)]
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        self.word
    }
}
