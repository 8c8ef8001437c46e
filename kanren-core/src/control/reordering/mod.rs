//! Runs the goals of a conjunction in whichever order suits their arguments.
//!
//! The code is that of any other search. It runs as it is written until it comes to a choice that
//! is still open, or has made many calls. That goal is put off as an [`Item`], and taken to hold. A
//! frame at the end of the query is the [`scheduler`], which runs the items one by one.
//!
//! A goal whose meaning depends on order must have all before it done, and nothing after it. So
//! whatever may reach one, as a [`survey`] finds, is never put off.

mod item;
mod queue;
mod refutation;
mod scheduler;
mod survey;

use crate::collecting::CollectVec;
use crate::constraint::{lazy, waiting};
use crate::error::Error;
use crate::heap::Phase;
use crate::machine::{Code, Definition, Event, Flow, Machine, Role, Task, code};
use crate::word::Word;
use item::{Item, Kind};

/// Calls that run at once are as fast as in a fixed order, but starve the other goals.
const CALLS_IN_A_ROW: u8 = 32;

/// Reorders the goal that starts next.
pub(crate) fn reorder(machine: &mut Machine<'_>) {
    open_scope(machine, Phase::Leading);
}

/// Keeps a query or a table that has not started to the written order, as when a path must lead to
/// the same node under every strategy.
pub(crate) fn hold_order(machine: &mut Machine<'_>) {
    machine.store.heap.set_phase(Phase::Written);
}

/// Undoes [`hold_order`] for the node that the machine holds, unless that is inside a control form
/// or has a goal waiting, since either may depend on order.
pub(crate) fn release_order(machine: &mut Machine<'_>) {
    let is_goal = |task: &&Task<'_>| {
        task.code.definition().is_none_or(|code| matches!(code.role, Role::Relation | Role::LookUp))
    };
    let scheduler = scheduler::task().code.address();
    let is_plain = machine
        .tasks()
        .find(|task| !is_goal(task))
        .is_some_and(|task| task.code.address() == scheduler);
    if is_plain && !is_any_waiting(machine, 0) {
        let _ = go_on_in(machine, Phase::Leading);
    }
}

fn is_any_waiting(machine: &Machine<'_>, since: u32) -> bool {
    let heap = &machine.store.heap;
    waiting::waiting_goals(heap, since).next().is_some() || lazy::is_any_put_off(heap, since)
}

/// Starts an inner search of a branch that reorders. It has been surveyed, so nothing in it depends
/// on order, but its result may.
pub(super) fn enter_inner_search(machine: &mut Machine<'_>, can_reorder: bool) {
    match can_reorder {
        true => open_scope(machine, Phase::Following),
        false => machine.store.heap.set_phase(Phase::Written),
    }
}

fn open_scope(machine: &mut Machine<'_>, phase: Phase) {
    machine.push_frame(scheduler::task(), 1);
    machine.store.heap.registers.agenda = 0;
    let _ = go_on_in(machine, phase);
}

fn go_on_in(machine: &mut Machine<'_>, phase: Phase) -> Flow {
    machine.store.heap.set_phase(phase);
    machine.store.heap.registers.calls_left = CALLS_IN_A_ROW;
    Flow::Succeed
}

/// What becomes of the task, which a step has left as a call.
#[inline]
pub(super) fn at_call(machine: &mut Machine<'_>) -> Flow {
    let calls_left = &mut machine.store.heap.registers.calls_left;
    match calls_left.checked_sub(1) {
        _ if machine.task.label != 0 => Flow::Call,
        Some(fewer) => {
            *calls_left = fewer;
            // The scheduler gives other branches their turns.
            Flow::Jump
        }
        None => offer(machine, Kind::Call, &[]),
    }
}

/// Puts off the task, which is a choice among clauses. Each driver is a term, after the set of the
/// `recursive` clauses that take it apart.
#[cold]
pub fn put_off_clauses(machine: &mut Machine<'_>, recursive: u32, drivers: &[(u32, Word)]) -> Flow {
    offer(machine, Kind::Clauses { recursive }, drivers)
}

/// Puts off the inner search that starts at `label`.
#[cold]
pub fn put_off_search<const N: usize>(
    machine: &mut Machine<'_>,
    label: u32,
    words: [Word; N],
) -> Flow {
    machine.come_back_to(label, 0, words);
    offer(machine, Kind::Search, &[])
}

/// Puts off the running program, which would try this many `values` from `label`. It starts again
/// if one of the `unknowns` is bound first.
pub(crate) fn put_off_values(
    machine: &mut Machine<'_>,
    label: u32,
    values: Option<usize>,
    unknowns: &[Word],
) -> Flow {
    if machine.store.heap.phase().is_trial() {
        return Flow::Succeed;
    }
    machine.come_back_to(label, 0, []);
    let drivers: Vec<(u32, Word)> = unknowns.iter().map(|&unknown| (0, unknown)).collect_vec();
    let count = values.and_then(|count| count.try_into().ok()).unwrap_or(u32::MAX);
    Item::post(machine, Kind::Values { count }, &drivers)
}

fn offer(machine: &mut Machine<'_>, kind: Kind, drivers: &[(u32, Word)]) -> Flow {
    match machine.store.heap.phase() {
        Phase::Probing | Phase::Surveying => Flow::Call,
        Phase::Leading if survey::reaches_order(machine) => match kind {
            Kind::Search => in_written_order(machine),
            _ => after_earlier_goals(machine, Phase::Leading),
        },
        _ => Item::post(machine, kind, drivers),
    }
}

/// Whether the task, which is a lazy call, must keep to the written order.
pub(super) fn is_lazy_call_ordered(machine: &mut Machine<'_>) -> bool {
    machine.store.heap.phase() == Phase::Leading && survey::reaches_order(machine)
}

/// Runs the goal at `label` in the written order, once the goals before it are done.
#[cold]
pub fn keep_order<const N: usize>(machine: &mut Machine<'_>, label: u32, words: [Word; N]) -> Flow {
    machine.come_back_to(label, 0, words);
    in_written_order(machine)
}

/// Runs the task as if the query did not reorder, once the goals before it are done.
#[cold]
pub(crate) fn in_written_order(machine: &mut Machine<'_>) -> Flow {
    match machine.store.heap.phase() {
        Phase::Probing | Phase::Surveying => machine.report(Event::Request),
        Phase::Refuting => Flow::Succeed,
        Phase::Following => {
            let location =
                machine.task.code.relation().map_or(machine.origin, |relation| relation.location());
            machine.store.raise(Error::OutOfOrder { location });
            Flow::Fail
        }
        Phase::Leading | Phase::Written | Phase::Drawing => {
            let since = Word::from_bits(machine.store.heap.registers.obligations.into());
            machine.push_frame(Task::start(Code::Static(&REORDER_AGAIN), [since]), 1);
            after_earlier_goals(machine, Phase::Written)
        }
    }
}

fn after_earlier_goals(machine: &mut Machine<'_>, phase: Phase) -> Flow {
    let task = std::mem::replace(&mut machine.task, scheduler::task());
    machine.push_frame(task, 1);
    // The scheduler leaves the branch in the written order.
    if phase == Phase::Leading {
        machine.push_frame(Task::start(code!(|machine| go_on_in(machine, Phase::Leading)), []), 1);
    }
    Flow::Call
}

static REORDER_AGAIN: Definition =
    Definition::own(Role::Glue, reorder_again).traced(|words, tracer| {
        let mut since = words[0].bits() as u32;
        tracer.records(&mut since);
        words[0] = Word::from_bits(since.into());
    });

/// A goal that was left waiting may depend on when it is woken, so the order then stays as written.
fn reorder_again(machine: &mut Machine<'_>) -> Flow {
    if is_any_waiting(machine, machine.word(0).bits() as u32) {
        return Flow::Succeed;
    }
    go_on_in(machine, Phase::Leading)
}
