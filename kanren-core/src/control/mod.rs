//! The goals that steer a search: tests, inner searches, waiting, tabling, labelling,
//! optimisation, reordering and drawing, and what a branch must still do before it is an answer.
//!
//! Each keeps its own state, and enters the machine as `machine/controls.rs` describes.

mod committed;
mod completion;
mod copying;
mod counting;
pub(crate) mod drawing;
mod extremes;
mod filling_in;
mod inner;
mod labelling;
mod learning;
mod meter;
mod naming;
mod optimisation;
mod ordering;
mod reordering;
mod reports;
mod row_set;
mod rows;
mod striding;
pub(crate) mod tables;
mod truth;
mod variants;
mod waiting;
mod witness;

pub use committed::{commit_after, first_only, forget};
pub(crate) use completion::{complete, undecided_constraints};
pub(crate) use copying::{copy_term, unknowns_of};
pub use filling_in::Fillers;
pub(crate) use filling_in::fill_in;
pub(crate) use inner::wait_outside;
pub use inner::{Gather, Inner, search_inside};
pub(crate) use labelling::label_variables;
pub use labelling::{ValueOrder, VariableOrder};
pub(crate) use learning::label_by_learning;
pub(crate) use meter::{Charge, Meter};
pub(crate) use optimisation::{Recorder, Sense, optimise};
pub(crate) use ordering::{is_ordered_by_parts, post_order};
pub(crate) use reordering::{hold_order, in_written_order, put_off_values, release_order, reorder};
pub use reordering::{keep_order, put_off_clauses, put_off_search};
pub(crate) use reports::{Reports, report};
pub(crate) use row_set::RowSet;
pub use tables::{Inputs, Mode, SharedTables, consult_table, must_consult};
pub(crate) use truth::post_truth;
pub use waiting::ground_or_wait;
pub(crate) use waiting::{Wait, lazily, undecided_goal, wait_for_any};

use crate::machine::{Flow, Hooks, Machine};

pub(crate) static HOOKS: Hooks = Hooks {
    after_step,
    before_answer: completion::check_before_answer,
    draw_clause: drawing::draw_clause,
};

fn after_step(machine: &mut Machine<'_>, flow: Flow) -> Flow {
    if machine.store.heap.fence().is_some()
        && let Some(flow) = inner::keep_to_fence(machine)
    {
        return flow;
    }
    let flow = if flow == Flow::Call && machine.is_reordering() {
        reordering::at_call(machine)
    } else {
        flow
    };
    if !machine.store.heap.ready.is_empty() {
        waiting::run_ready_goals(machine, flow);
    }
    flow
}
