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

#[cfg(test)]
mod tests {
    use crate::goal::{Goal, program};
    use crate::machine::{Alternative, Flow, Sighting, Task};
    use crate::query::Query;
    use crate::site::{Site, site};

    /// A search for a witness does so when its effort runs out.
    #[test]
    fn a_step_may_make_a_choice_and_cut_it() {
        let goal = program([], |machine, _| {
            if machine.label() == 0 {
                machine.observe(|_| Sighting::Written(Site(site!("a note"))));
                machine.push_choice(Task::succeeding(), Alternative::Fence);
                return machine.pause(1, machine.latest_fallback().to_words());
            }
            let fallback = crate::machine::Fallback::from_words(machine.words());
            machine.or(1, 0, []);
            machine.abort(fallback)
        });
        let refuted = goal.and(program([], |_, _| Flow::Fail));
        assert!(Query::new(|(): ()| refuted).why_not().unwrap().is_some());
    }
}
