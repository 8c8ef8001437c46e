//! Finds out what a query does: traces, statistics, proofs, near misses, and the search tree.
//!
//! A query that asks for none of these pays nothing for them. One that asks for any takes its steps
//! one at a time, so is several times slower; its answers and their order stay the same.

// The functions of this module are `#[inline]`, so that only a program that uses them compiles them.

pub(crate) mod debugger;
mod explain;
mod position;
mod trace;
mod tree;

pub(crate) use debugger::Debugger;
pub use explain::{Failure, Proof};
pub use trace::{Event, Port, Statistics};
pub use tree::SearchTree;

use crate::answer::print_terms;
use crate::machine::Machine;

/// The call that the machine's task is, as it prints.
#[inline]
pub(crate) fn next_call(machine: &Machine<'_>) -> Option<String> {
    let relation = machine.task.code.relation().filter(|_| machine.task.label == 0)?;
    Some(format!(
        "{}({})",
        relation.name(),
        print_terms(&machine.store, &machine.arguments(relation)).join(", ")
    ))
}
