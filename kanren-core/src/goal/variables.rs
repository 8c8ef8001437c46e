//! One or several new variables, as the parameter of a closure.

use crate::logic::{Logic, Term, ToTerm};
use crate::machine::Machine;

/// A [`Term`], or a tuple of up to eight, that [`fresh`](super::fresh) and
/// [`Query::new`](crate::Query::new) can make.
pub trait Variables: Copy + ToTerm<Self::Value> {
    /// The type of their values.
    type Value: Logic;

    #[doc(hidden)]
    fn fresh(machine: &mut Machine<'_>) -> Self;
}

impl<T: Logic> Variables for Term<T> {
    type Value = T;

    fn fresh(machine: &mut Machine<'_>) -> Self {
        Term::new(machine.fresh(), &machine.store.heap)
    }
}

impl Variables for () {
    type Value = ();

    fn fresh(_: &mut Machine<'_>) {}
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Variables, $($rest: Variables),*> Variables for ($first, $($rest),*) {
            type Value = ($first::Value, $($rest::Value),*);

            fn fresh(machine: &mut Machine<'_>) -> Self {
                ($first::fresh(machine), $($rest::fresh(machine)),*)
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H);
