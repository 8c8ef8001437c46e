//! Committed choice, and `forget!`.
//!
//! The clauses after a test wait as a fallback, and the test returns to a frame that drops it. A
//! test has an answer only if the constraints that it has touched can hold, so that frame first
//! looks for a witness.

use super::completion::undecided_constraints;
use super::witness;
use crate::heap::{Phase, Tracer};
use crate::machine::{
    Alternative, Code, Definition, Event, Fallback, Flow, Keep, Machine, Role, Task,
};
use crate::word::Word;

/// The labels of the frame that ends a test.
const UNCHECKED: u32 = 0;
const CHECKED: u32 = 1;

static COMMIT: Definition = Definition::own(Role::Glue, commit).pure(true).traced(Start::trace);
static REWIND: Definition = Definition::own(Role::Glue, rewind).traced(Start::trace);

/// What the end of a test must know of its start.
#[derive(Clone, Copy)]
pub(super) struct Start {
    /// The newest obligation that is not the test's.
    pub since: u32,
    was_testing: bool,
    was_drawing: bool,
}

impl Start {
    /// Starts a test. Its fallback must have been pushed.
    #[inline]
    pub fn now(machine: &mut Machine<'_>) -> Start {
        let was_drawing = machine.is_drawing();
        if was_drawing {
            machine.store.heap.set_phase(Phase::Written);
        }
        let registers = &mut machine.store.heap.registers;
        let since = registers.obligations;
        // Without older obligations, whatever needs a witness will come with one of its own.
        Start {
            since,
            was_testing: std::mem::replace(&mut registers.is_testing, since != 0),
            was_drawing,
        }
    }

    /// The other words of a task that ends a test are numbers.
    fn trace(words: &mut [Word], tracer: &mut Tracer) {
        let mut start = Start::from_word(words[0]);
        tracer.records(&mut start.since);
        words[0] = start.to_word();
    }

    #[inline]
    fn to_word(self) -> Word {
        Word::from_bits(
            u64::from(self.since) << 2
                | u64::from(self.was_drawing) << 1
                | u64::from(self.was_testing),
        )
    }

    #[inline]
    fn from_word(word: Word) -> Start {
        Start {
            since: (word.bits() >> 2) as u32,
            was_drawing: word.bits() & 2 == 2,
            was_testing: word.bits() & 1 == 1,
        }
    }
}

/// Makes the goal that starts next the test of the latest choice, which is a fallback.
#[inline]
pub fn commit_after(machine: &mut Machine<'_>, keep: Keep) {
    let start = Start::now(machine).to_word();
    let [index, level] = machine.latest_fallback().to_words();
    let keeps_all = Word::from_bits((keep == Keep::All).into());
    machine.push_frame(Task::start(Code::Static(&COMMIT), [start, index, level, keeps_all]), 1);
}

/// Limits the goal that starts next to its first answer.
#[inline]
pub fn first_only(machine: &mut Machine<'_>) {
    machine.push_choice(Task::failing(), Alternative::Fallback);
    commit_after(machine, Keep::First);
}

/// Makes each answer of the goal that starts next bind nothing.
pub fn forget(machine: &mut Machine<'_>) {
    let registers = machine.store.heap.registers;
    let start = Start {
        since: registers.obligations,
        was_testing: registers.is_testing,
        was_drawing: false,
    };
    machine.push_frame(Task::start(Code::Static(&REWIND), [start.to_word()]), 1);
    machine.push_choice(Task::failing(), Alternative::Anchor);
    Start::now(machine);
}

/// What the task, which ends a test and has its [`Start`] as its first word, must do before that.
#[inline]
fn check(machine: &mut Machine<'_>) -> Option<Flow> {
    let Start { since, was_testing, .. } = Start::from_word(machine.word(0));
    machine.store.heap.registers.is_testing = was_testing;
    if since == machine.store.heap.registers.obligations {
        return None;
    }
    check_obligations(machine, since)
}

#[inline(never)]
fn check_obligations(machine: &mut Machine<'_>, since: u32) -> Option<Flow> {
    if machine.label() == UNCHECKED {
        let search = witness::Search::for_test(machine, since)?;
        machine.then(CHECKED, 1, machine.words::<4>());
        return Some(search.start(machine));
    }
    let error = undecided_constraints(machine, since, "a test", machine.origin)?;
    machine.store.raise(error);
    Some(Flow::Fail)
}

fn commit(machine: &mut Machine<'_>) -> Flow {
    if let Some(flow) = check(machine) {
        return flow;
    }
    machine.has_used_order = true;
    let [start, index, level, keeps_all] = machine.words();
    if Start::from_word(start).was_drawing {
        machine.store.heap.set_phase(Phase::Drawing);
    }
    let keep = if keeps_all.bits() == 1 { Keep::All } else { Keep::First };
    machine.commit(Fallback::from_words([index, level]), keep)
}

fn rewind(machine: &mut Machine<'_>) -> Flow {
    if let Some(flow) = check(machine) {
        return flow;
    }
    machine.has_used_order = true;
    machine.task = Task::succeeding();
    machine.report(Event::Rewind)
}
