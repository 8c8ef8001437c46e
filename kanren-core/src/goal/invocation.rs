//! The goal of a relation whose parameters are all terms.

use super::Goal;
use crate::control;
use crate::logic::Handle;
use crate::machine::{Definition, Flow, Machine, ParameterShapes};
use crate::word::Word;
use std::marker::PhantomData;

/// The code of a relation whose parameters are all terms. Only `defrel!` implements it.
pub trait Compiled {
    /// Its name and place, in the form of a `Site`.
    #[doc(hidden)]
    const SITE: &'static str;
    /// The types of its parameters.
    #[doc(hidden)]
    const PARAMETERS: ParameterShapes;
    /// Whether a call waits until its last argument is needed.
    #[doc(hidden)]
    const IS_LAZY: bool = false;
    /// Whether its steps may run ahead of their turn.
    #[doc(hidden)]
    const IS_PURE: bool = true;

    /// Its code.
    #[doc(hidden)]
    fn step(machine: &mut Machine<'_>) -> Flow;
}

/// A call of a relation whose `N` parameters are terms of the types in the tuple `P`.
///
/// `R` is the relation itself: a type without a name, which has its code.
// The impls are here because each item that a macro writes costs rustc time for every relation.
#[must_use = "a goal does nothing until a query runs it"]
pub struct Invocation<P, R, const N: usize> {
    arguments: [Handle; N],
    relation: PhantomData<fn() -> (P, R)>,
}

/// A call of `R` on `arguments`, which have the types of its parameters.
#[inline(always)]
pub const fn invoke<P, R, const N: usize>(arguments: [Handle; N]) -> Invocation<P, R, N> {
    Invocation { arguments, relation: PhantomData }
}

impl<P, R, const N: usize> Clone for Invocation<P, R, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P, R, const N: usize> Copy for Invocation<P, R, N> {}

#[diagnostic::do_not_recommend]
impl<P, R: Compiled, const N: usize> Goal for Invocation<P, R, N> {
    #[inline(always)]
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        let relation = &const { Definition::new(R::SITE, R::PARAMETERS, R::step).pure(R::IS_PURE) };
        let mut arguments = [Word::NONE; N];
        machine.adopt(&self.arguments, &mut arguments);
        let flow = machine.call(relation, &arguments);
        if R::IS_LAZY { control::lazily(machine, arguments[N - 1]) } else { flow }
    }
}
