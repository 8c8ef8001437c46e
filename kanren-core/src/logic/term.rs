//! The typed handle that relations pass around.

use super::{Encoder, Logic, Shape, ToTerm};
use crate::heap::{Heap, Owner};
use crate::word::{Sort, Word};
use std::fmt;
use std::marker::PhantomData;

/// A `T` that may be partly unknown.
///
/// A term is a small handle into the branch of the search that made it. Pass it to goals, and do
/// not keep it for another branch, or outside any goal: garbage is collected without regard to a
/// term in a `Cell` or a static. Another query that is given it stops with
/// [`Error::ForeignTerm`](crate::Error::ForeignTerm).
pub struct Term<T> {
    handle: Handle,
    of: PhantomData<fn() -> T>,
}

/// A term without its type: a word, and the heap in which that has its meaning.
#[derive(Clone, Copy)]
pub struct Handle {
    word: Word,
    owner: Owner,
}

impl Handle {
    pub(crate) const NONE: Handle = Handle { word: Word::NONE, owner: Owner::NOBODY };

    /// Its word in `heap`. If it has none there, a new variable stands in until the query stops.
    #[inline(always)]
    pub(crate) fn word_in(self, heap: &mut Heap) -> Word {
        if self.owner == heap.owner { self.word } else { foreign_word(self.word, heap) }
    }
}

#[cold]
fn foreign_word(word: Word, heap: &mut Heap) -> Word {
    if word.is_immediate() && word.payload(Sort::Atom).or(word.payload(Sort::Eigen)).is_none() {
        return word;
    }
    heap.has_foreign_term = true;
    heap.call_attention();
    heap.fresh()
}

impl<T> Term<T> {
    /// It names a type, and has no word.
    pub(crate) const WITNESS: Term<T> = Term { handle: Handle::NONE, of: PhantomData };

    #[inline(always)]
    pub(crate) const fn new(word: Word, heap: &Heap) -> Term<T> {
        Term { handle: Handle { word, owner: heap.owner }, of: PhantomData }
    }

    #[inline(always)]
    pub(crate) const fn handle(self) -> Handle {
        self.handle
    }

    #[inline(always)]
    pub(crate) const fn retyped<U>(self) -> Term<U> {
        Term { handle: self.handle, of: PhantomData }
    }

    /// The word of a term that the running code has made itself.
    #[inline(always)]
    pub(crate) const fn own_word(self) -> Word {
        self.handle.word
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

impl<T> Term<Term<T>> {
    /// Gives the remedy for a variable that is declared as a `Term`. The macros cannot, since a
    /// type of the user's may have that name.
    #[doc(hidden)]
    #[deprecated(note = "write the plain type; a logic variable is a `Term` already")]
    pub fn declared() {}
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
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        self.handle.word_in(encoder.heap)
    }
}
