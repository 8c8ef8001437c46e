//! Branch and bound: the answers of a goal in which an integer cost is best.
//!
//! Each round looks for an answer that beats the best so far. When one finds none, the goal runs
//! once more with that cost. A round heeds only the constraints and the waiting goals that are
//! linked to the cost or to what the goal has done.

use super::committed::Start;
use super::completion::{awaited_variable, undecided_constraints};
use super::labelling::{LABELLING, Split, label_one, split_one};
use super::waiting::{awaited_by, reach_of, still_waits};
use super::witness;
use crate::constraint::Linked;
use crate::constraint::numeric::{INFINITY, has_finite_domain};
use crate::constraint::waiting::waiting_goals;
use crate::machine::{
    Alternative, Code, Definition, Fallback, Flow, Machine, Program, Shared, Task,
};
use crate::word::Word;
use std::cell::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    Least,
    Greatest,
}

const START: u32 = 0;
const CONCLUDE: u32 = 1;
const CHOOSE_COST: u32 = 2;
const FIND_WITNESS: u32 = 3;
const RECORD: u32 = 4;

/// Its one child is the goal. Its frames' words are its fallback, and where its obligations begin.
struct Round {
    cost: Word,
    sense: Sense,
    best: Option<i128>,
    /// What this round has found.
    better: Cell<Option<i128>>,
}

/// Starts the search. `cost` must have its domain.
pub(crate) fn optimise<'m>(
    machine: &mut Machine<'m>,
    goal: &Shared<'m>,
    cost: Word,
    sense: Sense,
) -> Flow {
    machine.has_used_order = true;
    Round { cost, sense, best: None, better: Cell::new(None) }.enter(machine, goal)
}

impl Program for Round {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&LABELLING)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, children: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let [index, level, since] = machine.words();
        let since = since.bits() as u32;
        match machine.label() {
            START => self.start(machine, &children[0]),
            CONCLUDE => self.conclude(machine, &children[0]),
            CHOOSE_COST => self.choose_cost(machine, since),
            FIND_WITNESS => {
                let (linked, _) = self.linked(machine, since);
                witness::Search::for_linked(machine, linked)
                    .map_or(Flow::Succeed, |search| search.start(machine))
            }
            _ => self.record(machine, Fallback::from_words([index, level]), since),
        }
    }
}

impl Round {
    fn enter<'m>(self, machine: &mut Machine<'m>, goal: &Shared<'m>) -> Flow {
        machine.jump(Code::Shared(Shared::new(self, vec![goal.clone()])), [])
    }

    fn start<'m>(&self, machine: &mut Machine<'m>, goal: &Shared<'m>) -> Flow {
        machine
            .push_choice(Task::new(machine.task.code.clone(), CONCLUDE, 0, []), Alternative::Fence);
        let [index, level] = machine.latest_fallback().to_words();
        let since = Word::from_bits(Start::now(machine).since.into());
        for label in [RECORD, FIND_WITNESS, CHOOSE_COST] {
            machine.then(label, 1, [index, level, since]);
        }
        let can_improve = self.best.is_none_or(|best| match self.sense {
            Sense::Least => machine.store.solver().narrow(self.cost, -INFINITY, best - 1),
            Sense::Greatest => machine.store.solver().narrow(self.cost, best + 1, INFINITY),
        });
        if can_improve { machine.enter(goal.clone()) } else { Flow::Fail }
    }

    /// What the cost depends on: some variables, and some waiting goals.
    fn linked(&self, machine: &Machine<'_>, since: u32) -> (Linked, Vec<Word>) {
        let store = &machine.store;
        let mut linked = Linked::default();
        linked.add(&store.heap, self.cost);
        linked.add_obligations(&store.heap, since);
        let own = waiting_goals(&store.heap, since).count();
        let mut others: Vec<Word> = waiting_goals(&store.heap, 0).collect();
        let mut joining: Vec<Word> = others.drain(..own).collect();
        let mut goals = Vec::new();
        loop {
            for &goal in &joining {
                linked.add(&store.heap, awaited_by(machine, goal));
                linked.add(&store.heap, reach_of(machine, goal).unwrap_or(Word::NIL));
            }
            goals.append(&mut joining);
            let is_linked = |goal: &mut Word| {
                reach_of(machine, *goal).is_none_or(|reach| linked.meets(&store.heap, reach))
            };
            joining.extend(others.extract_if(.., is_linked));
            if joining.is_empty() {
                return (linked, goals);
            }
        }
    }

    fn choose_cost(&self, machine: &mut Machine<'_>, since: u32) -> Flow {
        let cost = machine.walk(self.cost);
        if !cost.is_variable() {
            return Flow::Succeed;
        }
        // A cost that a waiting goal computes has no bounds to halve until that has run.
        if waiting_goals(&machine.store.heap, 0).next().is_some()
            && let (linked, goals) = self.linked(machine, since)
            && !goals.is_empty()
        {
            let mut others = linked.variables;
            others.retain(|&variable| variable != cost);
            if let Some(variable) = awaited_variable(&machine.store, &others) {
                machine.then(CHOOSE_COST, 1, machine.words::<3>());
                return label_one(machine, variable);
            }
            let mut with_cost = Linked::default();
            with_cost.add(&machine.store.heap, cost);
            let may_compute_cost = |&&goal: &&Word| {
                let holds_cost = |terms| {
                    machine.store.heap.reader().variables(terms).any(|variable| variable == cost)
                };
                !holds_cost(awaited_by(machine, goal))
                    && reach_of(machine, goal)
                        .is_none_or(|reach| with_cost.meets(&machine.store.heap, reach))
            };
            if !has_finite_domain(&machine.store.heap, cost)
                && let Some(&goal) = goals.iter().rfind(may_compute_cost)
                && let Some(error) = still_waits(machine, goal)
            {
                machine.store.raise(error);
                return Flow::Fail;
            }
        }
        let split = if self.sense == Sense::Least { Split::LowerHalf } else { Split::UpperHalf };
        split_one(machine, cost, split)
    }

    fn record(&self, machine: &mut Machine<'_>, fallback: Fallback, since: u32) -> Flow {
        let name = if self.sense == Sense::Least { "minimise" } else { "maximise" };
        if let Some(error) = undecided_constraints(machine, since, name, machine.origin) {
            machine.store.raise(error);
            return Flow::Fail;
        }
        let Some((cost, _)) = machine.store.solver().bounds(self.cost) else { return Flow::Fail };
        self.better.set(Some(cost));
        machine.abort(fallback)
    }

    fn conclude<'m>(&self, machine: &mut Machine<'m>, goal: &Shared<'m>) -> Flow {
        match (self.better.get(), self.best) {
            (best @ Some(_), _) => {
                Round { best, better: Cell::new(None), ..*self }.enter(machine, goal)
            }
            (None, Some(best)) if machine.store.solver().narrow(self.cost, best, best) => {
                machine.enter(goal.clone())
            }
            _ => Flow::Fail,
        }
    }
}
