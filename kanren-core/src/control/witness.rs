//! Finds out whether open constraints can hold, by searching for values that satisfy them.
//!
//! Finite domains and finite types are searched to the end. Over wider domains the search has a
//! budget, and tries the values near zero first. Orders on floats and text are solved, but for
//! arithmetic on them it can only guess. If it ends with no witness and no proof that there is none,
//! the branch goes on with a doubt among its obligations, which the caller must look for.

use super::extremes::guess_extreme;
use super::labelling::{self, LABELLING, VariableOrder};
use super::optimisation::note_failure;
use super::{naming, variants};
use crate::collecting::CollectVec;
use crate::constraint::binding::open_links;
use crate::constraint::finite::crowded_variables;
use crate::constraint::numeric::{
    Effort, INFINITY, LAST_EXACT, Orders, Solver, has_finite_domain, has_formula, has_own_domain,
    has_wide_domain, is_computed, is_extreme_range, numeric_variables,
};
use crate::constraint::waiting::{dismiss, goals_on, waiting_goals};
use crate::constraint::{Linked, Store, Typed, doubt};
use crate::error::Error;
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Keep, Machine};
use crate::machine::{Program, Shared, Sighting, Task};
use crate::word::Word;
use std::cell::Cell;

/// How far from zero each round but the last looks, and the effort that it may take, counted in
/// splits and runs of propagators.
const NARROW_ROUNDS: [(i128, u64); 2] = [(8, 1 << 14), (1 << 10, 1 << 17)];
/// The effort of the last round, where a doubt still leaves a useful answer or a test is at stake.
const BRIEF_EFFORT: u64 = 1 << 20;
/// Its effort where finding values is the whole task.
const FULL_EFFORT: u64 = 1 << 25;

const CONCLUDE: u32 = 0;
const GATHER: u32 = 1;
const SPLIT: u32 = 2;
const OTHER_HALF: u32 = 3;
const GUESS: u32 = 4;
const FOUND: u32 = 5;
const START_GUESSING: u32 = 6;

#[derive(Clone)]
pub(super) struct Search {
    /// The variables to find values for, besides those whose obligations are newer than `since`.
    variables: Vec<Word>,
    since: u32,
    /// Whether exclusions that are older than `since` may hold those variables.
    has_older_exclusions: bool,
    /// Goals that a witness must not wake.
    dismissed: Vec<Word>,
    /// Whether the witness stays bound, which would narrow an answer that has unknowns.
    is_kept: bool,
    effort: u64,
}

/// What a round has come to. A later variant overrides an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// Every value so far has failed.
    Refuted,
    /// Every guess has.
    Guessed,
    /// It has left some values to a later round.
    CutShort,
    Found,
}

struct Round {
    search: Search,
    number: usize,
    outcome: Cell<Outcome>,
    effort_left: Cell<u64>,
    fallback: Cell<[Word; 2]>,
    /// How often it has gone back to a wide domain since reasoning last refuted one.
    retreats: Cell<u64>,
}

impl Search {
    /// The search, if one is needed, for an answer with these numeric `variables`.
    pub fn for_answer(
        machine: &mut Machine<'_>,
        since: u32,
        variables: Vec<Word>,
        is_ground: bool,
    ) -> Option<Search> {
        // A goal that still waits beside an unknown makes the answer an error, whatever is found.
        let dismissed = if is_ground {
            Vec::new()
        } else {
            waiting_goals(&machine.store.heap, since).collect_vec()
        };
        // In an inner search, each value may cost a search of its own, as with `forall!`.
        let store = &machine.store;
        let is_costly =
            store.heap.fence().is_some() && waiting_goals(&store.heap, since).next().is_some();
        let effort = if is_ground && !is_costly { FULL_EFFORT } else { BRIEF_EFFORT };
        Search {
            variables,
            since,
            has_older_exclusions: false,
            dismissed,
            is_kept: is_ground,
            effort,
        }
        .if_needed(&mut machine.store)
    }

    /// The search, if one is needed, for a test that began at the obligation `since`.
    ///
    /// A goal that waits has its values later, unless it is the test's own and waits for few.
    pub fn for_test(machine: &mut Machine<'_>, since: u32) -> Option<Search> {
        let store = &machine.store;
        let mut linked = Linked::default();
        linked.add_obligations(&store.heap, since);
        let own: Vec<Word> = waiting_goals(&store.heap, since).collect_vec();
        let mut dismissed = Vec::new();
        for &variable in &linked.variables {
            let is_finite = has_finite_domain(&store.heap, variable);
            dismissed.extend(
                goals_on(&store.heap, variable).filter(|goal| !is_finite || !own.contains(goal)),
            );
        }
        let search = Search::for_linked(machine, linked)?;
        Some(Search { dismissed, effort: BRIEF_EFFORT, ..search })
    }

    /// The search, if one is needed, for some variables and for any that their goals bring.
    pub fn for_linked(machine: &mut Machine<'_>, linked: Linked) -> Option<Search> {
        let search = Search {
            has_older_exclusions: linked.has_exclusion,
            variables: linked.variables,
            since: machine.store.heap.registers.obligations,
            dismissed: Vec::new(),
            is_kept: false,
            effort: FULL_EFFORT,
        };
        search.if_needed(&mut machine.store)
    }

    fn if_needed(self, store: &mut Store) -> Option<Search> {
        let is_needed = self.variables.iter().any(|&variable| is_searched(store, variable))
            || !open_links(store, self.since, &self.variables).is_empty()
            || !self.crowded_groups(store).is_empty();
        is_needed.then_some(self)
    }

    /// The goal that there is a witness, or else a doubt.
    pub fn start(self, machine: &mut Machine<'_>) -> Flow {
        self.start_round(machine, 0)
    }

    fn start_round(self, machine: &mut Machine<'_>, number: usize) -> Flow {
        // A tabled call may set a branch aside for later, if the search can go on without it.
        let is_finite =
            |&variable: &Word| has_finite_domain(&machine.store.heap, machine.walk(variable));
        let can_wait = self.is_kept && self.variables.iter().all(is_finite);
        let effort = NARROW_ROUNDS.get(number).map_or(self.effort, |&(_, effort)| effort);
        let round = Round {
            search: self,
            number,
            outcome: Cell::new(Outcome::Refuted),
            effort_left: Cell::new(effort),
            fallback: Cell::new([Word::NONE; 2]),
            retreats: Cell::new(0),
        };
        let code = Code::Shared(Shared::new(round, Vec::new()));
        let fence = if can_wait { Alternative::Witness } else { Alternative::Fence };
        machine.push_choice(Task::new(code.clone(), CONCLUDE, 0, []), fence);
        machine.task = Task::new(code, GATHER, 0, machine.latest_fallback().to_words());
        Flow::Jump
    }

    fn open_variables(&self, store: &Store) -> Vec<Word> {
        let mut variables = self.variables.clone();
        variables.extend(numeric_variables(&store.heap, self.since));
        variables.iter_mut().for_each(|variable| *variable = store.heap.walk(*variable));
        variables.retain(|&variable| is_searched(store, variable));
        variables
    }

    /// The variables of finite types whose exclusions may leave them no value.
    fn crowded_groups(&self, store: &mut Store) -> Vec<Vec<Typed>> {
        // What an outer variable will be is not this search's to choose.
        let fence = store.heap.fence().unwrap_or(0);
        let is_outer = |variable: Word| variable.ordinal() < fence;
        let is_older = self.has_older_exclusions && !self.variables.is_empty();
        let mut groups = crowded_variables(store, if is_older { 0 } else { self.since }, &is_outer);
        if is_older && !groups.is_empty() {
            let mut linked = Linked::default();
            linked.add_obligations(&store.heap, self.since);
            self.variables.iter().for_each(|&variable| linked.add(&store.heap, variable));
            groups.retain(|group| {
                group.iter().any(|&(variable, _)| linked.meets(&store.heap, variable))
            });
        }
        groups.iter_mut().for_each(|group| group.retain(|&(variable, _)| !is_outer(variable)));
        groups.retain(|group| !group.is_empty());
        groups
    }
}

/// Whether a walked term is a variable that the search must give a number or a text.
fn is_searched(store: &Store, term: Word) -> bool {
    term.is_variable() && (has_own_domain(&store.heap, term) || has_formula(&store.heap, term))
}

/// The unbound variables in `list` that have formulas.
fn with_formulas(store: &Store, list: Word) -> Vec<Word> {
    let mut open = store.heap.items(list).unwrap_or_default();
    open.retain(|&term| term.is_variable() && has_formula(&store.heap, term));
    open
}

impl Program for Round {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&LABELLING)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        match machine.label() {
            CONCLUDE => self.conclude(machine),
            GATHER => self.begin(machine),
            SPLIT => self.split(machine),
            OTHER_HALF => self.other_half(machine),
            START_GUESSING => self.start_guessing(machine),
            GUESS => self.guess(machine),
            _ => self.end(machine, Outcome::Found),
        }
    }
}

/// At [`SPLIT`], the words are a list of variables and whether the budget applies, as it does below
/// any wide domain or guess. The later labels have a variable too, and its bounds or its guesses.
impl Round {
    fn begin(&self, machine: &mut Machine<'_>) -> Flow {
        self.fallback.set(machine.words());
        machine.store.heap.registers.is_testing = false;
        for &goal in &self.search.dismissed {
            dismiss(&mut machine.store.heap, goal);
        }
        if self.is_refuted(&mut machine.store) {
            return Flow::Fail;
        }
        // What reasoning has narrowed must propagate before the variables are gathered.
        if !machine.store.is_settled() {
            return machine.pause(SPLIT, [Word::NIL, Word::from_bits(0)]);
        }
        self.gather(machine, false)
    }

    /// Most searches succeed near zero, so integers are reasoned about only in the second round.
    /// Orders come after the integers, for each of whose values they would fail anew.
    fn is_refuted(&self, store: &mut Store) -> bool {
        let variables = self.search.open_variables(store);
        let has_integer = variables.iter().any(|&variable| has_own_domain(&store.heap, variable));
        let has_order = variables.iter().any(|&variable| has_formula(&store.heap, variable));
        let mut solver = store.solver();
        match self.number {
            0 if has_integer && has_order => {
                matches!(solver.solve_orders(&variables), Orders::Contradictory)
            }
            0 => false,
            _ => !solver.reason_jointly(&variables, Effort::Thorough),
        }
    }

    fn gather(&self, machine: &mut Machine<'_>, is_budgeted: bool) -> Flow {
        let variables = self.search.open_variables(&machine.store);
        let is_budgeted = Word::from_bits(is_budgeted.into());
        if !variables.is_empty() {
            let list = machine.store.heap.list(&variables);
            return machine.pause(SPLIT, [list, is_budgeted]);
        }
        let links = open_links(&machine.store, self.search.since, &self.search.variables);
        if !links.is_empty() {
            if naming::must_guess(&machine.store, &links) {
                self.note(Outcome::Guessed);
            }
            machine.then(SPLIT, 1, [Word::NIL, is_budgeted]);
            return naming::decide_some(machine, &links);
        }
        let groups = self.search.crowded_groups(&mut machine.store);
        let is_awaited =
            |&(variable, _): &Typed| goals_on(&machine.store.heap, variable).next().is_some();
        if groups.iter().flatten().any(is_awaited) {
            // A goal that wakes may link the groups, or bring variables of its own.
            machine.then(SPLIT, 1, [Word::NIL, is_budgeted]);
            return variants::choose_values(machine, &groups.concat());
        }
        if groups.is_empty() {
            return self.end(machine, Outcome::Found);
        }
        machine.then(FOUND, 1, []);
        variants::choose_once_for_each(machine, &groups)
    }

    fn split(&self, machine: &mut Machine<'_>) -> Flow {
        let [mut list, is_budgeted] = machine.words();
        let mut is_budgeted = is_budgeted.bits() == 1;
        let store = &machine.store;
        let Some(variable) =
            labelling::select(&store.heap, &mut list, VariableOrder::FirstFail, true)
        else {
            return self.place_in_order(machine, list, is_budgeted);
        };
        let Some((min, max)) = machine.store.solver().bounds(variable) else { return Flow::Fail };
        if is_extreme_range((min, max)) {
            machine.then(SPLIT, 1, [list, Word::from_bits(is_budgeted.into())]);
            let (flow, is_partial) = guess_extreme(machine, variable);
            if is_partial {
                self.note(Outcome::Guessed);
            }
            return flow;
        }
        if !has_finite_domain(&machine.store.heap, variable) {
            is_budgeted = true;
            if let Some(&(radius, _)) = NARROW_ROUNDS.get(self.number) {
                self.note(Outcome::CutShort);
                let centre = 0.clamp(min, max);
                let bounds = (centre.saturating_sub(radius), centre.saturating_add(radius));
                return self.narrow(machine, (list, true), variable, bounds);
            }
        }
        let pivot = if min < 0 && 0 <= max { -1 } else { labelling::middle(min, max) };
        let pivot = pivot.clamp(-LAST_EXACT, LAST_EXACT - 1);
        let lower = (-INFINITY, pivot);
        let upper = (pivot + 1, INFINITY);
        let (near, far) = if pivot < 0 { (upper, lower) } else { (lower, upper) };
        let [low, high] =
            [far.0.max(min), far.1.min(max)].map(|end| machine.store.heap.integer(end.into()));
        machine.or(OTHER_HALF, 0, [list, Word::from_bits(is_budgeted.into()), variable, low, high]);
        self.narrow(machine, (list, is_budgeted), variable, near)
    }

    fn other_half(&self, machine: &mut Machine<'_>) -> Flow {
        if let Some(flow) = note_failure(machine) {
            return flow;
        }
        let [list, is_budgeted, variable, low, high] = machine.words();
        let reader = machine.store.heap.reader();
        let [min, max] = [low, high].map(|end| reader.integer(end).and_then(|end| end.to_i128()));
        let bounds = (min.unwrap_or(-INFINITY), max.unwrap_or(INFINITY));
        let store = &mut machine.store;
        let holds = store.solver().narrow(variable, bounds.0, bounds.1)
            && store.solver().recheck_matchings(variable)
            && (!has_wide_domain(&store.heap, variable)
                || self.survives_reasoning(store, variable));
        self.go_on(machine, holds, (list, is_budgeted.bits() == 1))
    }

    /// One half of a wide domain has failed, and the other may for the same reason. The pause
    /// doubles whenever reasoning finds none, so it costs little where it does not help.
    fn survives_reasoning(&self, store: &mut Store, variable: Word) -> bool {
        let retreats = self.retreats.get() + 1;
        let survives = !retreats.is_power_of_two()
            || self.paying(store, |solver| solver.reason_jointly(&[variable], Effort::Brief));
        self.retreats.set(if survives { retreats } else { 0 });
        survives
    }

    fn narrow(
        &self,
        machine: &mut Machine<'_>,
        next: (Word, bool),
        variable: Word,
        (min, max): (i128, i128),
    ) -> Flow {
        let holds = machine.store.solver().narrow(variable, min, max);
        self.go_on(machine, holds, next)
    }

    /// Tries values that satisfy the orders, and guesses only if something else objects to them.
    fn place_in_order(&self, machine: &mut Machine<'_>, list: Word, is_budgeted: bool) -> Flow {
        let open = with_formulas(&machine.store, list);
        if open.is_empty() {
            return self.gather(machine, is_budgeted);
        }
        match self.paying(&mut machine.store, |solver| solver.solve_orders(&open)) {
            Orders::Contradictory => Flow::Fail,
            Orders::Open => machine.pause(START_GUESSING, [list]),
            Orders::Satisfied([variables, values]) => {
                machine.or(START_GUESSING, 0, [list]);
                let holds = machine.unify(variables, values);
                self.go_on(machine, holds, (list, true))
            }
        }
    }

    fn start_guessing(&self, machine: &mut Machine<'_>) -> Flow {
        let [list] = machine.words();
        let store = &mut machine.store;
        let open = with_formulas(store, list);
        let Some(&variable) =
            open.iter().find(|&&term| !is_computed(&store.heap, term)).or(open.first())
        else {
            return self.gather(machine, true);
        };
        self.note(Outcome::Guessed);
        let guesses = store.solver().guesses(variable);
        let guesses = store.heap.list(&guesses);
        machine.pause(GUESS, [list, Word::NONE, variable, guesses])
    }

    fn guess(&self, machine: &mut Machine<'_>) -> Flow {
        let [list, _, variable, guesses] = machine.words();
        if guesses == Word::NIL {
            return Flow::Fail;
        }
        machine.or(GUESS, 0, [list, Word::NONE, variable, machine.field(guesses, 1)]);
        let holds = machine.unify(variable, machine.field(guesses, 0));
        self.go_on(machine, holds, (list, true))
    }

    /// Propagates a choice that `holds` so far, and pays for that.
    fn go_on(
        &self,
        machine: &mut Machine<'_>,
        holds: bool,
        (list, is_budgeted): (Word, bool),
    ) -> Flow {
        let before = machine.store.propagations();
        let holds = match is_budgeted {
            true => holds && machine.store.settle(),
            false => holds && machine.store.settle_for_a_stint() != Some(false),
        };
        if is_budgeted {
            // Values that are too large to compute with are no witness, and no fault of the program.
            if machine.store.fault.take_if(|fault| *fault == Error::Overflow).is_some() {
                self.note(Outcome::Guessed);
            }
            let effort = machine.store.propagations() - before + 1;
            match self.effort_left.get().checked_sub(effort) {
                Some(left) => self.effort_left.set(left),
                None => return self.end(machine, Outcome::CutShort),
            }
        }
        if holds {
            machine.pause(SPLIT, [list, Word::from_bits(is_budgeted.into())])
        } else {
            Flow::Fail
        }
    }

    /// Takes what `work` costs from the effort, for the next choice to find spent.
    fn paying<T>(&self, store: &mut Store, work: impl FnOnce(&mut Solver<'_>) -> T) -> T {
        let before = store.propagations();
        let result = work(&mut store.solver());
        let effort = store.propagations() - before;
        self.effort_left.set(self.effort_left.get().saturating_sub(effort));
        result
    }

    fn note(&self, outcome: Outcome) {
        self.outcome.set(self.outcome.get().max(outcome));
    }

    fn end(&self, machine: &mut Machine<'_>, outcome: Outcome) -> Flow {
        let fallback = Fallback::from_words(self.fallback.get());
        if outcome == Outcome::Found && self.search.is_kept {
            return machine.commit(fallback, Keep::First);
        }
        self.note(outcome);
        machine.abort(fallback)
    }

    /// Makes the constraints on the open variables show, although no answer has those.
    fn record_doubt(&self, machine: &mut Machine<'_>) {
        let variables = self.search.open_variables(&machine.store);
        doubt::note(&mut machine.store.heap, &variables);
    }

    fn conclude(&self, machine: &mut Machine<'_>) -> Flow {
        match self.outcome.get() {
            Outcome::Refuted if machine.watch.is_none() => Flow::Fail,
            Outcome::Refuted => {
                self.record_doubt(machine);
                machine.observe(|_| Sighting::Unsatisfiable { since: self.search.since });
                Flow::Fail
            }
            Outcome::Found => Flow::Succeed,
            Outcome::CutShort if self.number < NARROW_ROUNDS.len() => {
                self.search.clone().start_round(machine, self.number + 1)
            }
            Outcome::CutShort | Outcome::Guessed => {
                self.record_doubt(machine);
                Flow::Succeed
            }
        }
    }
}
