//! One attempt of a random search: depth-first, with each choice made by chance.
//!
//! A branch in [`Phase::Drawing`] makes its choices as [`decisions`], which the [`gauge`] steers
//! towards a size. A frame at the end of the query does the [`filling`]. Tests, inner searches and
//! tables run in [`Phase::Written`], so neither chance nor the bounds on size can change what they
//! find.

mod decisions;
mod filling;
mod gauge;
mod numbers;
mod options;
mod scalars;
mod tape;

pub(super) use decisions::draw_clause;
pub(crate) use decisions::draw_index;
pub(super) use numbers::draw_labels;
pub(crate) use tape::Tape;

use crate::heap::Phase;
use crate::logic::Shape;
use crate::machine::{Flow, Machine, State, Task, code};
use crate::random::Random;
use decisions::Decision;
use gauge::Kinds;

/// What an attempt looks for, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// The type of the answer.
    pub shape: &'static Shape,
    pub least: u64,
    pub most: u64,
    /// The size that it prefers.
    pub target: u64,
    /// The dead ends that it may meet without getting further than before.
    pub patience: u64,
}

/// How much of the search tree an attempt has left out. A later variant overrides an earlier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Omitted {
    #[default]
    Nothing,
    WrongSizes,
    /// Some branches that may hold answers.
    Candidates,
    /// It has lost patience, and each further decision fails.
    TheRest,
}

/// The state of the running attempt. Its branches never take turns, so it can be kept as a stack.
#[derive(Default)]
pub(crate) struct Attempt {
    /// `None` in a query that does not draw.
    aim: Option<Aim>,
    random: Random,
    /// The picks to repeat in place of random ones.
    replayed: Option<Tape>,
    decisions: Vec<Decision>,
    kinds: Kinds,
    deepest: usize,
    dead_ends: u64,
    /// One in this many answers of a goal that cannot draw is taken.
    stride: u64,
    /// How many of those have just been passed over.
    passed: u64,
    /// The size of the answer so far, when it was last measured.
    size: u64,
    /// Whether it has filled a type that asks more of a value than its form says.
    has_met_rule: bool,
    pub omitted: Omitted,
    /// The parts of terms and the rows that it has gone through, which no step counts.
    pub work: u64,
}

impl State for Attempt {
    fn bytes(&self) -> usize {
        size_of_val(self.decisions.as_slice())
    }
}

impl Attempt {
    pub fn reset(&mut self, aim: Aim, seed: u64, replayed: Option<Tape>) {
        let mut random = Random::new(seed);
        let stride = [1, 2, 8, 64][random.below(4) as usize];
        let mut decisions = std::mem::take(&mut self.decisions);
        decisions.clear();
        let kinds = std::mem::take(&mut self.kinds);
        let aim = Some(aim);
        *self = Attempt { aim, random, replayed, decisions, kinds, stride, ..Attempt::default() };
    }

    fn omit(&mut self, omitted: Omitted) {
        self.omitted = self.omitted.max(omitted);
    }
}

/// Makes the query, which has not started, fill its answers whenever it draws.
pub(crate) fn prepare(machine: &mut Machine<'_>) {
    machine.push_frame(Task::start(code!(filling::start), []), 1);
}

/// Whether the running query is a random search.
pub(crate) fn is_random(machine: &mut Machine<'_>) -> bool {
    machine.existing_state::<Attempt>().is_some()
}

/// Makes the running branch draw, if the query does.
pub(crate) fn begin(machine: &mut Machine<'_>) {
    if is_random(machine) {
        machine.store.heap.set_phase(Phase::Drawing);
        gauge::reset(machine);
    }
}

/// Runs the goal that starts next without chance, as one must that needs all its own answers.
#[inline]
pub(crate) fn hold(machine: &mut Machine<'_>) {
    if machine.is_drawing() {
        let resume = code!(|machine| {
            machine.store.heap.set_phase(Phase::Drawing);
            Flow::Succeed
        });
        machine.push_frame(Task::start(resume, []), 1);
        machine.store.heap.set_phase(Phase::Written);
    }
}
