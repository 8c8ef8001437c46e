//! Finds out what a query does: traces, statistics, proofs, near misses, and the search tree.
//!
//! A query that asks for none of these pays nothing for them. One that asks for any is several times
//! slower, but has the same answers in the same order.

pub(crate) mod debugger;
mod explain;
mod history;
mod position;
mod proofs;
mod trace;
mod tree;

pub use crate::trace_event::{Event, Port};
pub use explain::{Failure, Proof};
pub use trace::Statistics;
pub use tree::SearchTree;

use crate::machine::Machine;

/// The call that the machine's task is, as it prints.
#[inline]
fn next_call(machine: &Machine<'_>) -> Option<String> {
    let relation = machine.task.code.relation().filter(|_| machine.task.label == 0)?;
    Some(proofs::print_call(machine, relation, &machine.arguments(relation)))
}
