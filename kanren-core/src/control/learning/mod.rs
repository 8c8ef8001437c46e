//! Labelling that learns from its failures, and starts again when it has had many.
//!
//! A search that restarts would give some answers twice. So a [`Probe`] only looks for one solution,
//! behind a fence. A [`Replay`] then makes the same decisions in the open, each with the alternative
//! that its opposite holds, where another probe starts. Those alternatives divide the rest of the
//! solutions between them. Each starts from a copy of what was learned, so the tree is the same in
//! whichever order it is explored.

mod decision;
mod experience;

pub(super) use experience::Lessons;

use super::labelling::LABELLING;
use super::optimisation::{enclosing_lessons, note_failure};
use crate::collecting::CollectVec;
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Machine, Program, Shared};
use crate::word::Word;
use decision::Decision;
use experience::{Experience, Model};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The failures before the first restart. Each later one waits half as long again.
const FIRST_PATIENCE: u64 = 100;

#[derive(Clone)]
struct Labelling {
    model: Rc<Model>,
    experience: Rc<RefCell<Experience>>,
    /// Whether that belongs to a round of an optimisation, which no one else explores.
    is_shared: bool,
}

/// The goal that gives each finite variable among `terms` a value.
pub(crate) fn label_by_learning(machine: &mut Machine<'_>, terms: Vec<Word>, seed: u64) -> Flow {
    super::drawing::hold(machine);
    let model = Rc::new(Model::new(&machine.store.heap, terms));
    let lessons = enclosing_lessons(machine);
    let is_shared = lessons.is_some_and(|(_, may_change)| may_change);
    let experience = lessons.and_then(|(it, _)| it.recall(&model, seed)).unwrap_or_else(|| {
        let experience = Rc::new(RefCell::new(Experience::new(&model, seed)));
        lessons.filter(|_| is_shared).inspect(|(lessons, _)| lessons.add(&experience));
        experience
    });
    Labelling { model, experience, is_shared }.probe(machine)
}

impl Labelling {
    fn probe(&self, machine: &mut Machine<'_>) -> Flow {
        let experience = match self.is_shared {
            true => Rc::clone(&self.experience),
            false => Rc::new(RefCell::clone(&self.experience)),
        };
        let probe = Probe {
            labelling: Labelling { experience, ..self.clone() },
            patience: Cell::new(FIRST_PATIENCE),
            failures: Cell::new(0),
            outcome: Cell::new(Outcome::Refuted),
            fallback: Cell::new([Word::NONE; 2]),
        };
        machine.jump(Code::Shared(Shared::new(probe, Vec::new())), [])
    }
}

#[derive(Default)]
enum Outcome {
    #[default]
    Refuted,
    Restart,
    /// The decisions that have led to a solution, the last first.
    Found(Vec<Decision>),
}

const START: u32 = 0;
const CONCLUDE: u32 = 1;
/// The word of these two is the chain of decisions.
const DECIDE: u32 = 2;
const OPPOSITE: u32 = 3;

struct Probe {
    labelling: Labelling,
    patience: Cell<u64>,
    failures: Cell<u64>,
    outcome: Cell<Outcome>,
    fallback: Cell<[Word; 2]>,
}

impl Program for Probe {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&LABELLING)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        match machine.label() {
            START => self.start(machine),
            CONCLUDE => self.conclude(machine),
            DECIDE => self.decide(machine, machine.word(0)),
            _ => self.take_opposite(machine, machine.word(0)),
        }
    }
}

impl Probe {
    fn start(&self, machine: &mut Machine<'_>) -> Flow {
        machine.push_choice(machine.later(CONCLUDE, 0, []), Alternative::Fence);
        self.fallback.set(machine.latest_fallback().to_words());
        self.failures.set(0);
        machine.pause(DECIDE, [Word::NONE])
    }

    fn decide(&self, machine: &mut Machine<'_>, chain: Word) -> Flow {
        let Labelling { model, experience, .. } = &self.labelling;
        machine.store.solver().spend(model.terms.len());
        let decision = experience.borrow_mut().decide(&machine.store.heap, model);
        let Some(decision) = decision else { return self.keep_solution(machine, chain) };
        let chain = decision.write(&mut machine.store.heap, chain);
        machine.or(OPPOSITE, 0, [chain]);
        self.apply(machine, decision, chain)
    }

    fn take_opposite(&self, machine: &mut Machine<'_>, chain: Word) -> Flow {
        if let Some(flow) = note_failure(machine) {
            return flow;
        }
        self.failures.set(self.failures.get() + 1);
        if self.failures.get() > self.patience.get() {
            return self.end(machine, Outcome::Restart);
        }
        let Some((tried, earlier)) = Decision::read(&machine.store.heap, chain) else {
            return Flow::Fail;
        };
        if !machine.store.solver().recheck_matchings(self.labelling.model.terms[tried.position]) {
            return Flow::Fail;
        }
        let chain = tried.opposite().write(&mut machine.store.heap, earlier);
        self.apply(machine, tried.opposite(), chain)
    }

    /// It propagates within this step, so that no other branch runs before the blame is known.
    fn apply(&self, machine: &mut Machine<'_>, decision: Decision, chain: Word) -> Flow {
        let Labelling { model, experience, .. } = &self.labelling;
        let store = &mut machine.store;
        store.solver().take_latest_propagator();
        if decision.apply(&mut store.solver(), &model.terms)
            && store.settle_for_a_stint() != Some(false)
        {
            return machine.pause(DECIDE, [chain]);
        }
        experience.borrow_mut().blame(model, decision, store.solver().take_latest_propagator());
        Flow::Fail
    }

    fn keep_solution(&self, machine: &mut Machine<'_>, chain: Word) -> Flow {
        let Labelling { model, experience, .. } = &self.labelling;
        let mut solver = machine.store.solver();
        let value = |&term: &Word| solver.bounds(term).map(|(least, _)| least);
        experience.borrow_mut().follow(model.terms.iter().map(value).collect_vec());
        let heap = &machine.store.heap;
        let links = std::iter::successors(Decision::read(heap, chain), |&(_, earlier)| {
            Decision::read(heap, earlier)
        });
        let decisions = links.map(|(decision, _)| decision).collect_vec();
        self.end(machine, Outcome::Found(decisions))
    }

    fn end(&self, machine: &mut Machine<'_>, outcome: Outcome) -> Flow {
        self.outcome.set(outcome);
        machine.abort(Fallback::from_words(self.fallback.get()))
    }

    fn conclude(&self, machine: &mut Machine<'_>) -> Flow {
        match self.outcome.take() {
            Outcome::Refuted => Flow::Fail,
            Outcome::Restart => {
                self.patience.set(self.patience.get() + self.patience.get() / 2);
                self.start(machine)
            }
            Outcome::Found(decisions) if decisions.is_empty() => Flow::Succeed,
            Outcome::Found(decisions) => {
                let left = Word::from_bits(decisions.len() as u64);
                let replay = Replay { labelling: self.labelling.clone(), decisions };
                machine.jump(Code::Shared(Shared::new(replay, Vec::new())), [left])
            }
        }
    }
}

/// Its word is how many decisions are left.
struct Replay {
    labelling: Labelling,
    decisions: Vec<Decision>,
}

impl Program for Replay {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&LABELLING)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let terms = &self.labelling.model.terms;
        let [left] = machine.words();
        // Goals that wake may go another way than in the probe, and leave some variables open.
        let Some(index) = (left.bits() as usize).checked_sub(1) else {
            return self.labelling.probe(machine);
        };
        let is_alternative = machine.label() == OPPOSITE;
        if !is_alternative {
            machine.or(OPPOSITE, 0, [left]);
        }
        let decision = self.decisions[index];
        let decision = if is_alternative { decision.opposite() } else { decision };
        if !decision.apply(&mut machine.store.solver(), terms) {
            return Flow::Fail;
        }
        machine.pause(START, [Word::from_bits(if is_alternative { 0 } else { index as u64 })])
    }
}
