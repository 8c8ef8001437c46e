//! Runs the constraints that a step has woken. If that takes long, the rest becomes a step of its
//! own, so that a limit can stop it and lose nothing.

use super::{Code, Definition, Flow, Machine, STORED_TASK_CELLS, Task};
use crate::limits::PROPAGATION_NAME;
use crate::word::Word;

pub(crate) static PROPAGATION: Definition = Definition::work(PROPAGATION_NAME, resume);

/// The flows that can be put off, by the label of the task that resumes them.
const FLOWS: [Flow; 3] = [Flow::Succeed, Flow::Call, Flow::Jump];

impl Machine<'_> {
    /// Whether the constraints can still hold, and how to go on in place of `flow`.
    #[inline(always)]
    pub(super) fn propagate(&mut self, flow: Flow) -> (bool, Flow) {
        match self.store.settle_for_a_stint() {
            Some(holds) => (holds, flow),
            None => self.put_off_propagation(flow),
        }
    }

    #[cold]
    fn put_off_propagation(&mut self, flow: Flow) -> (bool, Flow) {
        let Some(label) = FLOWS.iter().position(|&known| known == flow) else {
            return (self.store.settle(), flow);
        };
        let [queued, runs] = self.store.pause_propagation();
        // Goals that have woken must not see the domains half narrowed.
        let ready = std::mem::take(&mut self.store.heap.ready);
        let ready = self.store.heap.list(&ready);
        let stored = self.spill(&[Word::NONE; STORED_TASK_CELLS]);
        let task = self.task.take();
        self.store_task(&task, stored.cell());
        let words = [queued, runs, ready, stored];
        self.task = Task::new(Code::Static(&PROPAGATION), label as u32, 0, words);
        (true, Flow::Jump)
    }
}

fn resume(machine: &mut Machine<'_>) -> Flow {
    let [queued, runs, ready, stored] = machine.words();
    let flow = FLOWS[machine.label() as usize];
    machine.store.resume_propagation([queued, runs]);
    machine.store.heap.ready = machine.store.heap.items(ready).unwrap_or_default();
    machine.task = machine.stored_task(stored.cell());
    flow
}
