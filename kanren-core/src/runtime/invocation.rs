//! The goal of a relation whose parameters are all terms.

use crate::control;
use crate::goal::Goal;
use crate::logic::Handle;
use crate::machine::{Definition, Flow, Machine, ParameterShapes};
use crate::word::Word;
use std::marker::PhantomData;

/// Implemented by the struct that `defrel!` makes for such a relation.
pub trait Compiled {
    /// Its name and place, in the form of a `Site`.
    const SITE: &'static str;
    /// The types of its parameters.
    const PARAMETERS: ParameterShapes;
    /// Whether a call waits until its last argument is needed.
    const IS_LAZY: bool = false;

    /// Its code.
    fn step(machine: &mut Machine<'_>) -> Flow;
}

/// A call of the relation `R`. Its impls are here because each item that a macro writes costs
/// rustc time for every relation.
pub struct Invocation<R, const N: usize> {
    arguments: [Handle; N],
    relation: PhantomData<fn() -> R>,
}

/// A call of `R` on `arguments`, which have the types of its parameters.
#[inline(always)]
pub fn invoke<R, const N: usize>(arguments: [Handle; N]) -> Invocation<R, N> {
    Invocation { arguments, relation: PhantomData }
}

impl<R, const N: usize> Clone for Invocation<R, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, const N: usize> Copy for Invocation<R, N> {}

#[diagnostic::do_not_recommend]
impl<R: Compiled, const N: usize> Goal for Invocation<R, N> {
    #[inline(always)]
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        let relation = &const { Definition::new(R::SITE, R::PARAMETERS, R::step) };
        let mut arguments = [Word::NONE; N];
        machine.adopt(&self.arguments, &mut arguments);
        let flow = machine.call(relation, &arguments);
        if R::IS_LAZY { control::lazily(machine, arguments[N - 1]) } else { flow }
    }
}
