//! Labels a variable with a huge domain, of whose values few may be solutions.
//!
//! It makes the choices of ascending labelling, so the answers come in the same order. But between
//! two values it reasons on the constraints together, which can pass over a long run that fails.

use super::labelling::label_one;
use super::optimisation::note_failure;
use crate::constraint::numeric::{Effort, INFINITY, LAST_EXACT, has_huge_domain};
use crate::limits::LABELLING_NAME;
use crate::machine::{Code, Definition, Flow, Machine};
use crate::word::Word;

static STRIDING: Definition = Definition::work(LABELLING_NAME, stride);

/// The label at which [`stride`] leaves out the least value.
const PAST_LEAST: u32 = 1;

/// The goal that gives `variable` each value of its domain, from the least up.
pub(super) fn label_sparse(machine: &mut Machine<'_>, variable: Word) -> Flow {
    if !has_huge_domain(&machine.store.heap, variable) {
        return label_one(machine, variable);
    }
    machine.jump(Code::Static(&STRIDING), [variable, Word::from_bits(1)])
}

/// Its words are the variable, and one more than the number of values that it has left out since
/// reasoning last moved its bound. It reasons again whenever that number has doubled.
fn stride(machine: &mut Machine<'_>) -> Flow {
    let [variable, idle] = machine.words();
    if !machine.walk(variable).is_variable() {
        return Flow::Succeed;
    }
    let Some((min, _)) = machine.store.solver().bounds(variable) else { return Flow::Fail };
    if min == -INFINITY || min >= LAST_EXACT && machine.label() != PAST_LEAST {
        return label_one(machine, variable);
    }
    if machine.label() != PAST_LEAST {
        machine.or(PAST_LEAST, 0, [variable, idle]);
        let holds = machine.store.solver().narrow(variable, min, min);
        return if holds { machine.pause(0, [variable, idle]) } else { Flow::Fail };
    }
    if let Some(flow) = note_failure(machine) {
        return flow;
    }
    let mut solver = machine.store.solver();
    if !solver.narrow(variable, min + 1, INFINITY) {
        return Flow::Fail;
    }
    let before = solver.bounds(variable).map(|(min, _)| min);
    if idle.bits().is_power_of_two() && !solver.reason_jointly(&[variable], Effort::Brief) {
        return Flow::Fail;
    }
    let has_moved = solver.bounds(variable).map(|(min, _)| min) != before;
    machine.pause(0, [variable, Word::from_bits(if has_moved { 1 } else { idle.bits() + 1 })])
}
