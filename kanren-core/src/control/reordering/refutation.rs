//! Keeps a goal without end from starving one that would fail.
//!
//! To split on the starved goal in earnest would multiply the work of a long computation that is
//! going to end. So from time to time all the goals are run in turn, oldest first, behind a fence
//! and on a budget. If every branch of that search fails, so does the real one. The budget doubles
//! each time, so a branch that any order refutes is refuted.

use super::go_on_in;
use super::item::Item;
use super::queue::{Key, Queue};
use super::scheduler::{SCHEDULING, Schedule};
use crate::constraint::pending::{self, Pending};
use crate::heap::Phase;
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Machine, Program};
use crate::machine::{Shared, Sighting, State, Task};
use crate::word::Word;
use std::cell::Cell;

pub(super) const FIRST_PATIENCE: u64 = 1 << 7;
/// The budget is this part of the picks that the branch has made.
const PICKS_FOR_ONE: u64 = 8;
/// Branches share their past, so each pick is also paid for with this many of the query's steps.
const STEPS_FOR_ONE: u64 = 32;

/// The labels.
const CONCLUDE: u32 = 0;
const BEGIN: u32 = 1;
const RETURNED: u32 = 2;

#[derive(Default)]
struct Spent {
    steps: u64,
}

impl State for Spent {
    fn bytes(&self) -> usize {
        0
    }
}

struct Refutation {
    schedule: Schedule,
    picks_left: Cell<u64>,
    is_refuted: Cell<bool>,
    fallback: Cell<[Word; 2]>,
}

/// The goal that goes on with `schedule` unless it is refuted, if the query can afford to try.
pub(super) fn start(machine: &mut Machine<'_>, schedule: Schedule) -> Option<Flow> {
    let picks = schedule.patience / PICKS_FOR_ONE;
    let earned = machine.steps();
    let spent = machine.state::<Spent>();
    spent.steps = Some(spent.steps + picks * STEPS_FOR_ONE).filter(|&steps| steps <= earned)?;
    let refutation = Refutation {
        schedule: Schedule { patience: 2 * schedule.patience, ..schedule },
        picks_left: Cell::new(picks),
        is_refuted: Cell::new(true),
        fallback: Cell::new([Word::NONE; 2]),
    };
    let code = Code::Shared(Shared::new(refutation, Vec::new()));
    machine.push_choice(Task::new(code.clone(), CONCLUDE, 0, []), Alternative::Witness);
    machine.task = Task::new(code, BEGIN, 0, machine.latest_fallback().to_words());
    Some(Flow::Jump)
}

impl Program for Refutation {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&SCHEDULING)
    }

    /// Its choice, which outlasts its other tasks, answers for the schedule.
    fn is_opaque(&self, label: u32) -> bool {
        label == CONCLUDE
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        match machine.label() {
            CONCLUDE if self.is_refuted.get() => Flow::Fail,
            CONCLUDE => {
                machine.task = self.schedule.idle();
                Flow::Jump
            }
            BEGIN => {
                self.fallback.set(machine.words());
                let waiting = self.schedule.queue.take_all(&mut machine.store.heap);
                self.pick(machine, Queue::EMPTY, waiting)
            }
            _ => {
                machine.observe(|_| Sighting::SetDown);
                self.pick(machine, Queue::from_word(machine.word(0)), Vec::new())
            }
        }
    }
}

impl Refutation {
    /// Adds `goals` and the agenda to `queue`, and runs its oldest.
    fn pick(&self, machine: &mut Machine<'_>, mut queue: Queue, mut goals: Vec<[Word; 2]>) -> Flow {
        let heap = &mut machine.store.heap;
        goals.extend(std::iter::from_fn(|| pending::take_newest(heap)));
        for goal in goals {
            let age = Item::from_words(goal).age(heap);
            let goal = Pending::new(heap, goal);
            queue.push(heap, Key { rank: 0, age }, goal);
        }
        let (Some(picks_left), Some((_, oldest))) =
            (self.picks_left.get().checked_sub(1), queue.pop(heap))
        else {
            self.is_refuted.set(false);
            return machine.abort(Fallback::from_words(self.fallback.get()));
        };
        self.picks_left.set(picks_left);
        machine.then(RETURNED, 1, [queue.to_word()]);
        let _ = go_on_in(machine, Phase::Refuting);
        Item::from_words(oldest).take_up(machine);
        Flow::Call
    }
}
