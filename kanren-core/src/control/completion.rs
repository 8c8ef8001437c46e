//! What a branch with obligations must still do to be an answer: reason on its wide domains, run the
//! lazy calls that the answer shows, give values to its finite variables, and find one witness for
//! the others.

use super::labelling::label_one;
use super::striding::label_sparse;
use super::witness;
use crate::answer::print_constraints;
use crate::constraint::numeric::{
    Effort, has_finite_domain, has_huge_domain, has_own_domain, numeric_variables,
};
use crate::constraint::waiting::{goals_on, waiting_goals};
use crate::constraint::{Store, doubt, lazy};
use crate::error::{Error, Location};
use crate::heap::Heap;
use crate::machine::{Event, Flow, Machine, Sighting, Task, code};
use crate::word::Word;

/// The labels of [`resolve_shown`]. An unknown that it resolves may reveal more among those that it
/// has passed, so there must then be another pass.
const LAST_PASS: u32 = 0;
const HAS_RESOLVED: u32 = 1;
const FIRST_PASS: u32 = 2;

#[cold]
pub(super) fn check_before_answer(machine: &mut Machine<'_>) {
    machine.push_frame(Task::start(code!(pure, |machine| machine.report(Event::Answer)), []), 1);
    let _ = complete(machine, machine.root, 0);
}

/// The goal that completes an answer `term`, for the obligations newer than `since`.
pub(crate) fn complete(machine: &mut Machine<'_>, term: Word, since: u32) -> Flow {
    let since = Word::from_bits(since.into());
    machine.push_frame(Task::start(code!(pure, witness_others), [term, since]), 1);
    start_pass(machine, FIRST_PASS, [term, since])
}

/// The error for `goal`, if a witness has just been looked for in vain, but may exist.
pub(crate) fn undecided_constraints(
    machine: &mut Machine<'_>,
    since: u32,
    goal: &'static str,
    location: Location,
) -> Option<Error> {
    if !doubt::is_noted(&machine.store.heap, since) {
        return None;
    }
    let constraints = Some(print_constraints(&mut machine.store, None, since));
    Some(Error::Undecided { goal, variable: None, location, constraints })
}

/// The one of `variables` with a finite domain whose value is likeliest to let a waiting goal run.
pub(super) fn awaited_variable(store: &Store, variables: &[Word]) -> Option<Word> {
    let can_label = |&variable: &Word| {
        has_finite_domain(&store.heap, variable) && has_own_domain(&store.heap, variable)
    };
    let mut finite = variables.iter().copied().filter(can_label);
    finite
        .clone()
        .find(|&variable| goals_on(&store.heap, variable).next().is_some())
        .or(finite.next())
}

/// The goal that runs the lazy calls that `term` shows, and gives values to its finite variables.
pub(super) fn label_shown(machine: &mut Machine<'_>, term: Word) -> Flow {
    start_pass(machine, FIRST_PASS, [term, Word::from_bits(0)])
}

fn start_pass(machine: &mut Machine<'_>, label: u32, [term, since]: [Word; 2]) -> Flow {
    let pending = machine.store.heap.list(&[term]);
    machine.task = Task::new(code!(pure, resolve_shown), label, 0, [term, pending, since]);
    Flow::Jump
}

/// Goes through the unknowns of a term. Its words are the term, the list of its parts to come, and
/// the oldest obligation.
fn resolve_shown(machine: &mut Machine<'_>) -> Flow {
    let [term, mut pending, since] = machine.words();
    if machine.label() == FIRST_PASS && machine.store.is_numeric() {
        let variables = numeric_variables(&machine.store.heap, since.bits() as u32);
        if !survives_reasoning(machine, &variables, since.bits() as u32) {
            return Flow::Fail;
        }
        if !machine.store.is_settled() {
            return start_pass(machine, LAST_PASS, [term, since]);
        }
    }
    let mut is_finite = false;
    let is_resolvable = &mut |heap: &mut Heap, variable| {
        let is_own = !heap.is_outer(variable);
        is_finite = is_own && has_finite_domain(heap, variable);
        is_finite
            || lazy::demand(heap, variable)
            || (is_own && lazy::demand_excluded(heap, variable))
    };
    if let Some(variable) = machine.store.heap.next_unknown_that(&mut pending, is_resolvable) {
        let pending = machine.store.heap.cons(variable, pending);
        machine.then(HAS_RESOLVED, 1, [term, pending, since]);
        if !is_finite {
            return Flow::Succeed;
        }
        // The values of earlier unknowns may have made more of the constraints linear.
        let is_refuted = machine.label() == HAS_RESOLVED
            && has_huge_domain(&machine.store.heap, variable)
            && !survives_reasoning(machine, &[variable], since.bits() as u32);
        return if is_refuted { Flow::Fail } else { label_sparse(machine, variable) };
    }
    match machine.label() {
        HAS_RESOLVED => start_pass(machine, LAST_PASS, [term, since]),
        _ => Flow::Succeed,
    }
}

/// The search for a witness reasons further if it must, but labelling does not.
fn survives_reasoning(machine: &mut Machine<'_>, variables: &[Word], since: u32) -> bool {
    let heap = &machine.store.heap;
    let is_costly =
        |&variable: &Word| has_huge_domain(heap, variable) && has_finite_domain(heap, variable);
    let effort = if variables.iter().any(is_costly) { Effort::Thorough } else { Effort::Brief };
    let survives = machine.store.solver().reason_jointly(variables, effort);
    if !survives && machine.watch.is_some() {
        doubt::note(&mut machine.store.heap, variables);
        machine.observe(|_| Sighting::Unsatisfiable { since });
    }
    survives
}

fn witness_others(machine: &mut Machine<'_>) -> Flow {
    let [term, since_word] = machine.words();
    let since = since_word.bits() as u32;
    let mut variables = numeric_variables(&machine.store.heap, since);
    let is_ground = machine.store.heap.reader().first_variable(term).is_none();
    // A goal that waits may yet bind what is shown, so one witness is not enough.
    if !is_ground && waiting_goals(&machine.store.heap, since).next().is_some() {
        if let Some(variable) = awaited_variable(&machine.store, &variables) {
            let again =
                code!(|machine| complete(machine, machine.word(0), machine.word(1).bits() as u32));
            machine.push_frame(Task::start(again, [term, since_word]), 1);
            return label_one(machine, variable);
        }
        variables.clear();
    }
    match witness::Search::for_answer(machine, since, variables, is_ground) {
        Some(search) => search.start(machine),
        None => Flow::Succeed,
    }
}
