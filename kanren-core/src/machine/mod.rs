//! Runs one branch of the search.
//!
//! Between two relation calls every strategy does the same thing: it runs goals depth-first,
//! with a stack of choices. The machine is that loop. It stops with an [`Event`] whenever the
//! strategy has something to decide, and can turn its choices into independent [`Branch`]es.

mod choices;
mod commit;
mod frames;
mod instructions;
mod task;
mod witness;

pub(crate) use choices::{Alternative, Branch};
pub use commit::Keep;
pub(crate) use frames::Level;
pub use task::Step;
pub(crate) use task::{Program, Shared};

use crate::constraint::Store;
use choices::Choice;
use frames::{Continuation, Frames};
use task::{Code, Task};

/// What a step of code asks the machine to do next.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub enum Flow {
    /// Go back to the latest choice.
    Fail,
    /// Go on with the continuation.
    Succeed,
    /// Run the task, which is a relation call: the stream is immature here.
    Call,
    /// Run the task at once.
    Jump,
    /// Stop, and report the event that the step has left in the machine.
    Report,
}

/// Why the machine stopped. Each variant says how to go on.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// The branch is an answer. [`Flow::Fail`] looks for the next.
    Answer,
    /// The branch and all its choices have failed, and another must be resumed.
    Exhausted,
    /// The branch is at a relation call, and has rivals that are due a turn.
    Immature,
    /// The test whose fallback is at `level` has an answer, and that fallback is not among the
    /// machine's choices. The strategy must drop it, and go on with [`Flow::Succeed`].
    Commit { level: Level, keep: Keep },
    /// The fuel has run out. [`Flow::Jump`] goes on.
    OutOfFuel,
}

/// The state of the running branch, over goals that live for `'m`.
pub struct Machine<'m> {
    pub(crate) store: Store,
    task: Task<'m>,
    continuation: Continuation,
    frames: Frames<'m>,
    choices: Vec<Choice<'m>>,
    /// The outermost level that the branch has returned to since its latest choice.
    outermost: Level,
    /// Whether some other branch is due a turn at this one's next call.
    has_rivals: bool,
    /// Whether the strategy takes turns at all.
    is_fair: bool,
    report: Event,
    fuel: u32,
    /// The steps that will have been taken when the fuel runs out.
    steps_at_empty: u64,
}

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn new() -> Self {
        Machine {
            store: Store::new(),
            task: Task::failing(),
            continuation: Continuation::DONE,
            frames: Frames::new(),
            choices: Vec::new(),
            outermost: Level::MAX,
            has_rivals: false,
            is_fair: true,
            report: Event::Answer,
            fuel: 0,
            steps_at_empty: 0,
        }
    }

    pub(crate) fn run(&mut self, mut flow: Flow) -> Event {
        loop {
            if self.store.heap.needs_attention {
                flow = self.attend(flow);
            }
            match flow {
                Flow::Fail if !self.backtrack() => return Event::Exhausted,
                Flow::Succeed if !self.proceed() => return Event::Answer,
                Flow::Call if self.has_rivals => return Event::Immature,
                Flow::Report => return self.report,
                _ => {}
            }
            if self.fuel == 0 {
                return Event::OutOfFuel;
            }
            self.fuel -= 1;
            flow = match &self.task.code {
                Code::Static(step) => step(self),
                Code::Shared(program) => program.clone().step(self),
            };
        }
    }

    #[inline(never)]
    fn attend(&mut self, flow: Flow) -> Flow {
        let holds = flow != Flow::Fail && self.store.settle();
        self.store.heap.needs_attention = false;
        if std::mem::take(&mut self.store.heap.has_grown) {
            self.refuel(0);
        }
        if holds { flow } else { Flow::Fail }
    }

    /// Takes the next task from the continuation, unless the branch is an answer.
    #[inline(always)]
    fn proceed(&mut self) -> bool {
        match self.frames.pop(&mut self.continuation, &mut self.task) {
            Some(level) => self.outermost = self.outermost.min(level),
            None if self.store.heap.registers.obligations != 0 => self.check_before_answer(),
            None => return false,
        }
        true
    }

    fn report(&mut self, event: Event) -> Flow {
        self.report = event;
        Flow::Report
    }

    /// Allows `fuel` steps from now.
    #[inline]
    pub(crate) fn refuel(&mut self, fuel: u32) {
        self.steps_at_empty = self.steps() + u64::from(fuel);
        self.fuel = fuel;
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.steps_at_empty - u64::from(self.fuel)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.heap.bytes() + self.frames.bytes() + size_of_val(self.choices.as_slice())
    }
}
