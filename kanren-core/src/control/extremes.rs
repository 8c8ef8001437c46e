//! Labels a 128-bit variable whose values lie where a domain cannot tell them apart.

use crate::heap::Wide;
use crate::limits::LABELLING_NAME;
use crate::machine::{Code, Definition, Flow, Machine};
use crate::word::Word;

/// Its words are the variable, its next value and its last.
static COUNT_UP: Definition = Definition::work(LABELLING_NAME, count_up);

/// The goal that gives `variable` each of its values, from the least up.
#[cold]
pub(super) fn label_extreme(machine: &mut Machine<'_>, variable: Word) -> Flow {
    let Some(ends) = machine.store.solver().exact_bounds(variable) else { return Flow::Fail };
    let [first, last] = ends.map(|end| machine.store.heap.integer(end));
    machine.jump(Code::Static(&COUNT_UP), [variable, first, last])
}

fn count_up(machine: &mut Machine<'_>) -> Flow {
    let [variable, value, last] = machine.words();
    let reader = machine.store.heap.reader();
    let next = reader.integer(value).filter(|&value| Some(value) != reader.integer(last));
    if let Some(next) = next.and_then(|value: Wide| value.plus(1)) {
        let next = machine.store.heap.integer(next);
        machine.or(0, 0, [variable, next, last]);
    }
    if machine.unify(variable, value) { Flow::Succeed } else { Flow::Fail }
}
