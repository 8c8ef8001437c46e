//! The types that have arithmetic or an order.

use super::{Logic, Term};
use crate::sexp::Sexp;
use crate::symbol::Symbol;

/// A type that has arithmetic: the integers, the floats, `Sexp`, and a struct with
/// `#[logic(number)]`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no arithmetic",
    label = "not a number",
    note = "arithmetic works on the integer types, the floats, `Sexp` and a struct with `#[logic(number)]`"
)]
pub trait Number: Logic + Sealed {
    #[doc(hidden)]
    fn is_number(_of: Term<Self>) {}
}

/// A type whose terms `<` can compare: the numbers, `bool`, `char`, `String`, `Symbol`, derived
/// types, and tuples, lists, `Option` and `Result` of these.
///
/// The order is the one that Rust derives. `#[derive(Logic)]` implements this trait; if a field can
/// hold an atom, a map or a set, a comparison gives [`Error::Unordered`](crate::Error::Unordered).
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no order in a relation",
    label = "cannot be compared",
    note = "`<` works on numbers, `bool`, `char`, text, and tuples, lists and derived types of these; for atoms, maps and sets, use `predicate!`"
)]
pub trait Ordered: Logic {
    #[doc(hidden)]
    fn is_ordered(_of: Term<Self>) {}
}

mod sealed {
    /// The engine knows each such type by its form, and could not compute with any other.
    #[diagnostic::on_unimplemented(
        message = "a type of your own cannot have arithmetic or domains in a relation",
        note = "write a relation for it, or compute in Rust with `predicate!` or `project!`"
    )]
    pub trait Sealed {}
}

pub use sealed::Sealed;

macro_rules! implement {
    ($trait:ident for $($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl $trait for $type {}
    )*};
}

implement!(Number for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp);
implement!(Ordered for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp bool char String Symbol);
implement!(Ordered for ());
implement!(Sealed for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp bool char String Symbol);

#[diagnostic::do_not_recommend]
impl<T: Ordered> Ordered for Vec<T> {}

#[diagnostic::do_not_recommend]
impl<T: Ordered> Ordered for Option<T> {}

#[diagnostic::do_not_recommend]
impl<T: Ordered, E: Ordered> Ordered for Result<T, E> {}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$first: Ordered, $($rest: Ordered),*> Ordered for ($first, $($rest,)*) {}

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L);
