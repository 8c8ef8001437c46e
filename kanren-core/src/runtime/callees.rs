//! Tells a relation from a Rust function that returns a goal, before either is called.
//!
//! A search that runs ahead must not call the user's functions. Only a relation returns an
//! [`Invocation`] under that name, and rustc carries that fact back from the call to the test.

use crate::goal::Invocation;
use crate::machine::Machine;

/// What is called at one place.
#[derive(Clone, Copy)]
pub struct Callee<const IS_RELATION: bool>;

impl<const IS_RELATION: bool> Callee<IS_RELATION> {
    /// Whether the step must end here, with `Report`.
    #[inline(always)]
    pub fn stops(self, machine: &mut Machine<'_>) -> bool {
        !IS_RELATION && machine.stop_if_ahead()
    }
}

/// The goal that the call has given. Its inherent method is preferred to that of [`OtherGoal`].
pub struct Given<'a, G>(pub &'a G);

impl<P, R, const N: usize> Given<'_, Invocation<P, R, N>> {
    /// Says that the callee is a relation.
    #[inline(always)]
    pub fn by(self, _callee: Callee<true>) {}
}

/// See [`Given`].
pub trait OtherGoal: Sized {
    /// Says that the callee may be any function.
    #[inline(always)]
    fn by(self, _callee: Callee<false>) {}
}

impl<G> OtherGoal for Given<'_, G> {}
