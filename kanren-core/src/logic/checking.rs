//! The traits through which generated code has rustc check and report types.

use super::{Logic, LogicField, Term};

/// A type that is named `Box`, `Rc` or `Arc`, as a term has it. It may be the user's own.
pub type SeenThrough<T> = <T as LogicField>::Pointee;

/// Hides a result's type from the type that is expected of it. Without this, rustc would
/// blame the argument of one of these functions, and show its definition.
pub trait Gives {
    /// The result.
    type Value;
    /// `U`, unless this type is in error.
    type Unless<U>;
}

impl<T> Gives for Term<T> {
    type Value = T;
    type Unless<U> = U;
}

/// The `Logic::Itself` of a type that the user has written.
///
/// If that type is not `Logic`, the type of its [`Term::declared_witness`] stays unknown. Having
/// reported the cause, rustc takes a field of an unknown type to be in error, and says no more.
pub trait Declared {
    /// A tuple of one `Term`.
    type Witness;

    /// The witness.
    const WITNESS: Self::Witness;
}

impl<T: Logic> Declared for T {
    type Witness = (Term<T>,);
    const WITNESS: (Term<T>,) = (Term::WITNESS,);
}
