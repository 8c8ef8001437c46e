//! Branch and bound: the answers of a goal in which a cost is best.
//!
//! Each round runs the goal anew, and looks for an answer that beats the best so far. When none is
//! left, the goal runs once more with the best cost, unless each answer has been reported already.

mod cost;
mod leaps;

use super::committed::Start;
use super::completion::{complete, label_shown, undecided_constraints};
use super::labelling::LABELLING;
use super::learning::Lessons;
use super::waiting::undecided_goal;
use super::witness;
use crate::constraint::numeric::INFINITY;
use crate::error::Error;
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Machine};
use crate::machine::{Program, Shared, State, Task};
use crate::word::Word;
use leaps::{Leaps, Outcome};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    Least,
    Greatest,
}

/// Is shown the branch at each answer of a whole query that beats those before it.
pub(crate) struct Recorder {
    /// What is labelled before the cost, so that a first answer need not be the best.
    pub shown: Word,
    pub record: Box<Record>,
}

type Record = dyn Fn(&mut Machine<'_>) -> Result<(), Error>;

struct Objective {
    cost: Word,
    sense: Sense,
    recorder: Option<Recorder>,
    lessons: Lessons,
}

const START: u32 = 0;
const CONCLUDE: u32 = 1;
const LABEL_SHOWN: u32 = 2;
const CHOOSE_COST: u32 = 3;
const FIND_WITNESS: u32 = 4;
const RECORD: u32 = 5;

/// Its one child is the goal. Its frames' word is where its obligations begin.
struct Round {
    objective: Rc<Objective>,
    leaps: Leaps,
    outcome: Cell<Outcome>,
    fallback: Cell<[Word; 2]>,
    failures: Cell<u64>,
}

/// The frame below the goal as it runs with the best cost.
struct LastRun(Rc<Objective>);

/// It exists once the query has had a round, so that other labellings need not look for one.
#[derive(Default)]
struct Optimising;

impl State for Optimising {
    fn bytes(&self) -> usize {
        0
    }
}

/// Starts the search. `cost` must have its domain.
pub(crate) fn optimise<'m>(
    machine: &mut Machine<'m>,
    goal: &Shared<'m>,
    (cost, sense): (Word, Sense),
    recorder: Option<Recorder>,
) -> Flow {
    super::drawing::hold(machine);
    machine.has_used_order = true;
    let objective = Objective { cost, sense, recorder, lessons: Lessons::default() };
    Round::enter(machine, goal, Rc::new(objective), Leaps::START)
}

/// The frames round the running goal that are programs with state. A labelling looks at these
/// often, so it does not look far.
fn enclosing<'s>(machine: &'s Machine<'_>) -> impl Iterator<Item = &'s dyn Any> {
    const MOST_FRAMES: usize = 64;
    machine.tasks().skip(1).take(MOST_FRAMES).filter_map(|task| task.code.as_any())
}

/// The lessons of the nearest optimisation, and whether they may still change.
pub(super) fn enclosing_lessons<'s>(machine: &'s Machine<'_>) -> Option<(&'s Lessons, bool)> {
    enclosing(machine).find_map(|program| match program.downcast_ref::<Round>() {
        Some(round) => Some((&round.objective.lessons, true)),
        None => program.downcast_ref().map(|LastRun(objective)| (&objective.lessons, false)),
    })
}

/// A labelling has backtracked. Returns how to go on, if that has ended the round that it is in.
#[inline]
pub(super) fn note_failure(machine: &mut Machine<'_>) -> Option<Flow> {
    machine.existing_state::<Optimising>()?;
    let round = enclosing(machine).find_map(|program| program.downcast_ref::<Round>())?;
    round.failures.set(round.failures.get() + 1);
    round.leaps.budget().filter(|&budget| round.failures.get() > budget)?;
    round.outcome.set(Outcome::GivenUp);
    let fallback = Fallback::from_words(round.fallback.get());
    Some(machine.abort(fallback))
}

impl Program for Round {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&LABELLING)
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, children: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let since = machine.word(0).bits() as u32;
        let objective = &self.objective;
        match (machine.label(), &objective.recorder) {
            (START, _) => self.start(machine, &children[0]),
            (CONCLUDE, _) => self.conclude(machine, &children[0]),
            (LABEL_SHOWN, Some(recorder)) => label_shown(machine, recorder.shown),
            (CHOOSE_COST, _) => objective.choose_cost(machine, since),
            (FIND_WITNESS, Some(_)) => complete(machine, machine.root, 0),
            (FIND_WITNESS, None) => {
                let (linked, _) = objective.linked(machine, since);
                witness::Search::for_linked(machine, linked)
                    .map_or(Flow::Succeed, |search| search.start(machine))
            }
            _ => self.record(machine, since),
        }
    }
}

impl Objective {
    /// Turns a cost into one of which less is better, or back.
    fn signed(&self, cost: i128) -> i128 {
        if self.sense == Sense::Least { cost } else { -cost }
    }

    /// Keeps the cost within bounds that are [signed](Self::signed).
    fn narrow(&self, machine: &mut Machine<'_>, least: i128, most: i128) -> bool {
        let [least, most] = [least, most].map(|end| self.signed(end));
        machine.store.solver().narrow(self.cost, least.min(most), least.max(most))
    }
}

impl Round {
    fn enter<'m>(
        machine: &mut Machine<'m>,
        goal: &Shared<'m>,
        objective: Rc<Objective>,
        leaps: Leaps,
    ) -> Flow {
        let round = Round {
            objective,
            leaps,
            outcome: Cell::new(Outcome::Refuted),
            fallback: Cell::new([Word::NONE; 2]),
            failures: Cell::new(0),
        };
        machine.state::<Optimising>();
        machine.jump(Code::Shared(Shared::new(round, vec![goal.clone()])), [])
    }

    fn start<'m>(&self, machine: &mut Machine<'m>, goal: &Shared<'m>) -> Flow {
        machine.push_choice(machine.later(CONCLUDE, 0, []), Alternative::Fence);
        self.fallback.set(machine.latest_fallback().to_words());
        let since = Word::from_bits(Start::now(machine).since.into());
        for label in [RECORD, FIND_WITNESS, CHOOSE_COST] {
            machine.then(label, 1, [since]);
        }
        if self.objective.recorder.is_some() {
            machine.then(LABEL_SHOWN, 1, [since]);
        }
        let can_improve = self.objective.narrow(machine, -INFINITY, self.leaps.ceiling());
        if can_improve { machine.enter(goal.clone()) } else { Flow::Fail }
    }

    fn record(&self, machine: &mut Machine<'_>, since: u32) -> Flow {
        let Objective { cost, sense, recorder, .. } = &*self.objective;
        let name = if *sense == Sense::Least { "minimise" } else { "maximise" };
        let error = undecided_constraints(machine, since, name, machine.origin).or_else(|| {
            let Recorder { record, .. } = recorder.as_ref()?;
            undecided_goal(machine, 0).or_else(|| record(machine).err())
        });
        if let Some(error) = error {
            machine.store.raise(error);
            return Flow::Fail;
        }
        let Some((cost, _)) = machine.store.solver().bounds(*cost) else { return Flow::Fail };
        self.outcome.set(Outcome::Found(self.objective.signed(cost)));
        machine.abort(Fallback::from_words(self.fallback.get()))
    }

    fn conclude<'m>(&self, machine: &mut Machine<'m>, goal: &Shared<'m>) -> Flow {
        let objective = Rc::clone(&self.objective);
        let outcome = self.outcome.get();
        if let Some(leaps) = self.leaps.after(outcome, self.failures.get()) {
            return Round::enter(machine, goal, objective, leaps);
        }
        let best = if let Outcome::Found(cost) = outcome { Some(cost) } else { self.leaps.best };
        let best = best.filter(|_| objective.recorder.is_none());
        if !best.is_some_and(|best| objective.narrow(machine, best, best)) {
            return Flow::Fail;
        }
        if !objective.lessons.is_empty() {
            let frame = Code::Shared(Shared::new(LastRun(objective), Vec::new()));
            machine.push_frame(Task::start(frame, []), 1);
        }
        machine.enter(goal.clone())
    }
}

impl Program for LastRun {
    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn step<'m>(&self, _: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        Flow::Succeed
    }
}
