//! The typed side of arithmetic and comparisons.

use crate::constraint::numeric::Comparison;
use crate::logic::{Form, Logic, Term};
use crate::machine::Machine;
use crate::sexp::Sexp;
use crate::symbol::Symbol;
use crate::word::Word;

/// A type that has arithmetic: the integers, the floats, and `Sexp`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no arithmetic",
    label = "not a number",
    note = "arithmetic works on the integer types, the floats and `Sexp`"
)]
pub trait Number: Logic + Sealed {
    #[doc(hidden)]
    fn is_number(_of: Term<Self>) {}
}

/// A type whose terms `<` can compare: the numbers, `char`, `String` and `Symbol`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no order in a relation",
    label = "cannot be compared",
    note = "`<` works on numbers, `char`, `String` and `Symbol`; for other types, use `predicate!`"
)]
pub trait Ordered: Logic + Sealed {
    #[doc(hidden)]
    fn is_ordered(_of: Term<Self>) {}
}

/// The engine knows each such type by its form, and could not compute with any other.
mod sealed {
    #[diagnostic::on_unimplemented(
        message = "a type of your own cannot have arithmetic or an order in a relation",
        note = "write a relation for it, or compute in Rust with `predicate!` or `project!`"
    )]
    pub trait Sealed {}
}

use sealed::Sealed;

macro_rules! implement {
    ($trait:ident for $($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl $trait for $type {}
    )*};
}

implement!(Number for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp);
implement!(Ordered for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp char String Symbol);
implement!(Sealed for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Sexp char String Symbol);

/// Whether a word that `Operator::quickly` has given is a value of the type.
#[inline(always)]
pub fn fits<T: Logic>(_of: Term<T>, word: Word) -> bool {
    word.as_small_integer().is_some_and(|value| match T::FORM {
        Form::Integer { min, max } => min <= value.into() && (value < 0 || value as u128 <= max),
        _ => true,
    })
}

/// Whether two such words compare in this way, if that needs no more than the words.
#[inline(always)]
pub fn compare_quickly<T: Logic>(
    of: Term<T>,
    comparison: Comparison,
    [left, right]: [Word; 2],
    machine: &mut Machine<'_>,
) -> Option<bool> {
    match (left.as_small_integer(), right.as_small_integer()) {
        (Some(left), Some(right)) => Some(comparison.accepts(left.cmp(&right))),
        _ if comparison != Comparison::Equal => None,
        (None, Some(_)) if left != Word::NONE => {
            Some(fits(of, right) && machine.unify_value(left, right))
        }
        (Some(_), None) if right != Word::NONE => {
            Some(fits(of, left) && machine.unify_value(right, left))
        }
        _ => None,
    }
}

/// A clause guard: whether two such words could compare in this way.
#[inline(always)]
pub fn may_compare(comparison: Comparison, [left, right]: [Word; 2]) -> bool {
    left.as_small_integer()
        .zip(right.as_small_integer())
        .is_none_or(|(left, right)| comparison.accepts(left.cmp(&right)))
}

/// Posts that two expressions compare in this way.
#[inline]
pub fn compare<T: Logic>(
    _of: Term<T>,
    comparison: Comparison,
    [left, right]: [Word; 2],
    machine: &mut Machine<'_>,
) -> bool {
    let of = machine.store.types.index_of(T::shape());
    machine.store.compare(comparison, left, right, of)
}
