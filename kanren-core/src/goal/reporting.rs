//! A failure that says why.

use super::{BoxedGoal, in_written_order, program};
use crate::control;
use crate::logic::{Logic, Term};

/// Fails, and reports `error` as it stands. If the query has no answer,
/// [`first_or`](crate::Query::first_or) gives the error that has `reached` furthest, such as the end
/// of its span; of equals, the first. A `reached` that is unknown counts as 0.
pub fn fail_with<E: Logic>(reached: Term<usize>, error: Term<E>) -> BoxedGoal<'static> {
    in_written_order(program([], move |machine, _| {
        let reached = machine.word_of(reached);
        let error = (machine.word_of(error), E::shape());
        control::report(machine, machine.decode(reached).unwrap_or(0), error)
    }))
}
