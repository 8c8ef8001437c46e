//! The type of an integer literal in arithmetic, which beside a number struct is that of its field.

use crate::fd::Integer;
use crate::logic::Term;

/// A struct with `#[logic(number)]`.
pub trait NumberStruct {
    /// The integer that it holds.
    type Field;
}

impl<T: Integer> Term<T> {
    /// A witness of the type of an integer literal in arithmetic on `T`. Method lookup also takes
    /// this if `T` is not known yet, so that the literal decides it.
    #[doc(hidden)]
    pub fn literal_type(self) -> Term<T> {
        self
    }
}

/// Beside a number struct, a literal has the type of its field.
pub trait LiteralOfField<F>: Sized {
    /// A witness of that type.
    fn literal_type(self) -> Term<F> {
        Term::WITNESS
    }
}

impl<T: NumberStruct> LiteralOfField<T::Field> for Term<T> {}

/// Beside any other type, a literal is a mismatch, which rustc then reports.
pub trait LiteralOfOther<T>: Sized {
    /// A witness of the type itself.
    fn literal_type(self) -> Term<T> {
        Term::WITNESS
    }
}

impl<T> LiteralOfOther<T> for &Term<T> {}
