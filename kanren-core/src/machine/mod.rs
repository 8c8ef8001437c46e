//! Runs one branch of the search.
//!
//! Between two relation calls every strategy does the same thing: it runs goals depth-first,
//! with a stack of choices. The machine is that loop. It stops with an [`Event`] whenever the
//! strategy has something to decide, and can turn its choices into independent [`Branch`]es.

mod ahead;
mod choices;
mod collection;
mod commit;
mod controls;
mod course;
mod frames;
mod instructions;
mod kept;
mod observer;
mod propagation;
mod shortcuts;
mod stored;
mod task;
mod trial;

pub(crate) use choices::{Alternative, Branch, Share};
pub(crate) use commit::Fallback;
pub use commit::Keep;
pub(crate) use controls::{CodeIndex, Hooks, State};
pub(crate) use course::{Course, Move};
pub(crate) use frames::Level;
pub(crate) use kept::KeptHeap;
pub(crate) use observer::{End, Gathered, Observer, Sighting, Watch};
pub(crate) use task::{Code, Program, Role, Shared, TASK_WORDS, Task, code};
pub use task::{Definition, ParameterShapes};

use crate::constraint::Store;
use crate::error::{Error, Location};
use crate::logic::{LogicField, decode};
use crate::word::Word;
pub use instructions::PUT_OFF;
pub(crate) use propagation::PROPAGATION;
pub(crate) use stored::STORED_TASK_CELLS;
pub(crate) use trial::Verdict;

use ahead::Ahead;
use choices::Choice;
use collection::Collector;
use controls::Controls;
use frames::{Continuation, Frames};
use kept::DroppedHeaps;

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
    /// A test has an answer, and its fallback is not among the machine's choices. The strategy
    /// must drop what `keep` says, and go on with [`Keep::flow`].
    Commit { fallback: Fallback, keep: Keep },
    /// The branch must take back the heap of its nearest anchor, and go on with [`Flow::Jump`].
    Rewind,
    /// The machine's choices must become branches, with no turn taken. [`Flow::Jump`] goes on.
    Freeze,
    /// The task needs what only the search can give, and has left a request in its control's state.
    Request,
    /// The store holds an error that ends the query.
    Fault,
    /// The fuel has run out. [`Flow::Jump`] goes on.
    OutOfFuel,
}

/// The state of the running branch, over goals that live for `'m`.
pub struct Machine<'m> {
    pub(crate) store: Store,
    pub(crate) task: Task<'m>,
    continuation: Continuation,
    frames: Frames<'m>,
    choices: Vec<Choice<'m>>,
    /// The outermost level that the branch has returned to since its latest choice.
    outermost: Level,
    /// Whether some other branch is due a turn at this one's next call.
    has_rivals: bool,
    /// Whether the strategy takes turns at all.
    pub(crate) is_fair: bool,
    /// Whether the query reorders its goals, and so does the filling of its tables.
    pub(crate) is_reordered: bool,
    /// Whether its nodes are named by paths, which must mean the same under every strategy.
    pub(crate) has_paths: bool,
    /// Whether they take turns inside a test, and so in the tests of its tables.
    pub(crate) are_tests_fair: bool,
    /// Set by a goal whose answers depend on the order of the search, or on what is bound so far.
    /// Whoever needs to know clears it before other work starts.
    pub(crate) has_used_order: bool,
    /// The term that answers show.
    pub(crate) root: Word,
    /// Where the query is written.
    pub(crate) origin: Location,
    /// Made when it is first needed, which keeps a small query small.
    controls: Option<Box<Controls<'m>>>,
    /// Made when a heap is first kept.
    dropped_heaps: Option<DroppedHeaps>,
    ahead: Ahead,
    hooks: &'static Hooks,
    pub(crate) watch: Option<Box<Watch<'m>>>,
    /// Whether an observer wants to see the clauses that guards would skip.
    is_unguarded: bool,
    pub(crate) max_bytes: usize,
    pub(crate) collector: Collector,
    report: Event,
    fuel: u32,
    /// The steps that will have been taken when the fuel runs out.
    steps_at_empty: u64,
}

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn new(origin: Location, hooks: &'static Hooks) -> Self {
        Machine {
            store: Store::new(),
            task: Task::failing(),
            continuation: Continuation::DONE,
            frames: Frames::new(),
            choices: Vec::new(),
            outermost: Level::MAX,
            has_rivals: false,
            is_fair: true,
            is_reordered: false,
            has_paths: false,
            are_tests_fair: true,
            has_used_order: false,
            root: Word::NIL,
            origin,
            controls: None,
            dropped_heaps: None,
            ahead: Ahead::OFF,
            hooks,
            watch: None,
            is_unguarded: false,
            max_bytes: crate::limits::DEFAULT_MAX_MEMORY,
            collector: Collector::default(),
            report: Event::Answer,
            fuel: 0,
            steps_at_empty: 0,
        }
    }

    #[inline]
    pub(crate) fn run(&mut self, flow: Flow) -> Event {
        if self.watch.is_some() { self.drive::<true>(flow) } else { self.drive::<false>(flow) }
    }

    fn drive<const IS_OBSERVED: bool>(&mut self, mut flow: Flow) -> Event {
        loop {
            if self.store.heap.needs_attention() {
                flow = self.attend(flow);
            }
            if IS_OBSERVED && flow == Flow::Succeed {
                self.observe(|_| Sighting::Return);
            }
            match flow {
                Flow::Fail if IS_OBSERVED && !self.backtrack_observed() => return Event::Exhausted,
                Flow::Fail if !IS_OBSERVED && !self.backtrack() => return Event::Exhausted,
                Flow::Succeed if !self.proceed() => return Event::Answer,
                Flow::Call if self.has_rivals => return Event::Immature,
                Flow::Report => return self.report,
                _ => {}
            }
            if self.fuel == 0 {
                return Event::OutOfFuel;
            }
            self.fuel -= 1;
            flow = if IS_OBSERVED { self.step_observed() } else { self.step() };
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Flow {
        match &self.task.code {
            Code::Static(definition) => (definition.step)(self),
            Code::Shared(program) => program.clone().step(self),
        }
    }

    #[inline(never)]
    fn attend(&mut self, mut flow: Flow) -> Flow {
        let mut is_check_due = false;
        let mut holds = flow != Flow::Fail;
        if self.is_unsettled() {
            if holds {
                (holds, flow) = self.propagate(flow);
            }
            is_check_due = self.store.take_due_check();
        }
        if flow != Flow::Fail && !holds {
            self.observe(|_| Sighting::Rejection);
        }
        if self.store.heap.attended() | is_check_due {
            self.refuel(0);
        }
        if self.store.heap.has_foreign_term {
            self.store.fault = Some(Error::ForeignTerm);
        }
        if self.store.fault.is_some() {
            return self.report(Event::Fault);
        }
        if !holds {
            self.store.stop_propagating();
            return self.give_up();
        }
        let is_plain = !self.store.heap.is_controlled() && self.store.heap.ready.is_empty();
        if is_plain { flow } else { (self.hooks.after_step)(self, flow) }
    }

    fn give_up(&mut self) -> Flow {
        self.store.heap.ready.clear();
        self.store.heap.recheck_from(self.choices.last().map(|choice| &choice.mark));
        Flow::Fail
    }

    /// Takes the next task from the continuation, unless the branch is an answer.
    #[inline(always)]
    fn proceed(&mut self) -> bool {
        if !self.return_to_frame() {
            if self.store.heap.registers.obligations == 0 {
                return false;
            }
            (self.hooks.before_answer)(self);
        }
        true
    }

    #[inline(always)]
    fn return_to_frame(&mut self) -> bool {
        let Some(level) = self.frames.pop(&mut self.continuation, &mut self.task) else {
            return false;
        };
        self.outermost = self.outermost.min(level);
        true
    }

    /// The value of `term`, unless it has an unknown part or would pass the memory limit.
    #[inline]
    pub(crate) fn decode<T: LogicField>(&self, term: Word) -> Option<T> {
        decode(self.store.heap.reader(), term, self.max_bytes)
    }

    /// The running task, and then those that its answers go on to.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = &Task<'m>> {
        std::iter::once(&self.task).chain(self.frames.tasks(self.continuation))
    }

    /// The task that the running one's answers go on to.
    #[inline(always)]
    pub(crate) fn next_task(&self) -> Option<&Task<'m>> {
        self.frames.first(self.continuation)
    }

    /// How many `bind`s enclose the running goal.
    pub(crate) fn level(&self) -> Level {
        self.frames.level(self.continuation)
    }

    pub(crate) fn report(&mut self, event: Event) -> Flow {
        self.report = event;
        Flow::Report
    }

    /// Allows `fuel` steps from now.
    #[inline]
    pub(crate) fn refuel(&mut self, fuel: u32) {
        self.steps_at_empty = self.steps() + u64::from(fuel);
        self.fuel = fuel;
    }

    /// Counts work that is done without a task. There must be fuel for it.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u32) {
        self.fuel -= steps;
    }

    #[inline]
    pub(crate) fn fuel(&self) -> u32 {
        self.fuel
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.steps_at_empty - u64::from(self.fuel)
    }

    pub(crate) fn bytes(&self) -> usize {
        let controls = self.controls.as_ref().map_or(0, |controls| controls.bytes());
        let observed = self.watch.as_ref().map_or(0, |watch| watch.observer.bytes());
        let own = self.frames.bytes() + crate::footprint::resident(&self.choices);
        self.store.bytes() + own + controls + observed
    }
}
