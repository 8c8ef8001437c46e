//! Runs a task up to its calls, within one step, and takes back all that it has done.

use super::{Continuation, Flow, Machine, Task};
use crate::heap::{Mark, Phase};

/// A body has far fewer goals than this, but goals that Rust code builds need not end.
const MOST_STEPS: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fails,
    MayHold,
    /// It has come to something that only a real search can do.
    Stopped,
}

impl<'m> Machine<'m> {
    /// Each call that `task` makes is shown to `at_call` as the machine's task, and then taken to
    /// hold. `at_end` sees the heap that it leaves. No observer sees any of it, no waiting goal
    /// runs, and an error only means that it may hold.
    pub(crate) fn trial(
        &mut self,
        task: Task<'m>,
        phase: Phase,
        at_call: &mut dyn FnMut(&mut Self),
        at_end: &mut dyn FnMut(&Self, &Mark),
    ) -> Verdict {
        debug_assert!(self.store.is_settled(), "constraints run before a trial");
        let running = std::mem::replace(&mut self.task, task);
        let continuation = std::mem::replace(&mut self.continuation, Continuation::DONE);
        let watch = self.watch.take();
        let ready = std::mem::take(&mut self.store.heap.ready);
        let Machine { outermost, has_rivals, .. } = *self;
        let choices = self.choices.len();
        let mark = self.store.heap.mark();
        self.store.heap.set_phase(phase);

        let mut verdict = self.run_to_calls(at_call);
        if verdict == Verdict::Fails && (self.choices.len() > choices || self.store.fault.is_some())
        {
            verdict = Verdict::MayHold;
        }
        if verdict != Verdict::Fails {
            at_end(self, &mark);
        }

        for choice in self.choices.drain(choices..) {
            self.frames.release(choice.continuation);
        }
        self.frames.release(std::mem::replace(&mut self.continuation, continuation));
        self.store.fault = None;
        self.store.stop_propagating();
        self.store.heap.undo(&mark);
        self.store.heap.ready = ready;
        self.task = running;
        self.watch = watch;
        self.outermost = outermost;
        self.has_rivals = has_rivals;
        verdict
    }

    fn run_to_calls(&mut self, at_call: &mut dyn FnMut(&mut Self)) -> Verdict {
        for _ in 0..MOST_STEPS {
            let flow = self.step();
            if flow == Flow::Fail || (self.is_unsettled() && !self.settle_in_trial()) {
                return Verdict::Fails;
            }
            match flow {
                Flow::Report => return Verdict::Stopped,
                Flow::Jump => continue,
                Flow::Call => at_call(self),
                Flow::Succeed | Flow::Fail => {}
            }
            if self.frames.pop(&mut self.continuation, &mut self.task).is_none() {
                break;
            }
        }
        Verdict::MayHold
    }

    fn settle_in_trial(&mut self) -> bool {
        let holds = self.store.settle() && self.store.fault.is_none();
        self.store.heap.attended();
        holds
    }
}
