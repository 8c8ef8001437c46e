//! What a branch with obligations must still do to be an answer: run the lazy calls that the
//! answer shows, give values to its finite variables, and find one witness for the others.

use super::labelling::label_one;
use super::witness;
use crate::answer::print_constraints;
use crate::constraint::numeric::{has_finite_domain, has_own_domain, numeric_variables};
use crate::constraint::waiting::{goals_on, waiting_goals};
use crate::constraint::{Store, doubt, lazy};
use crate::error::{Error, Location};
use crate::machine::{Event, Flow, Machine, Task, code};
use crate::word::Word;

/// The labels of [`resolve_shown`]. An unknown that it resolves may reveal more among those that it
/// has passed, so there must then be another pass.
const LAST_PASS: u32 = 0;
const HAS_RESOLVED: u32 = 1;

#[cold]
pub(super) fn check_before_answer(machine: &mut Machine<'_>) {
    machine.push_frame(Task::start(code!(|machine| machine.report(Event::Answer)), []), 1);
    let _ = complete(machine, machine.root, 0);
}

/// The goal that completes an answer `term`, for the obligations newer than `since`.
pub(crate) fn complete(machine: &mut Machine<'_>, term: Word, since: u32) -> Flow {
    let since = Word::from_bits(since.into());
    machine.push_frame(Task::start(code!(witness_others), [term, since]), 1);
    label_shown(machine, term)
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
    let pending = machine.store.heap.list(&[term]);
    machine.task = Task::new(code!(resolve_shown), LAST_PASS, 0, [term, pending]);
    Flow::Jump
}

/// Goes through the unknowns of a term. Its words are the term, and the list of its parts to come.
fn resolve_shown(machine: &mut Machine<'_>) -> Flow {
    let [term, mut pending] = machine.words();
    while let Some(variable) = machine.store.heap.next_unknown(&mut pending) {
        let store = &mut machine.store;
        let is_own = !store.heap.is_outer(variable);
        let is_finite = is_own && has_finite_domain(&store.heap, variable);
        if is_finite
            || lazy::demand(&mut store.heap, variable)
            || (is_own && lazy::demand_excluded(&mut store.heap, variable))
        {
            let pending = store.heap.cons(variable, pending);
            machine.then(HAS_RESOLVED, 1, [term, pending]);
            return if is_finite { label_one(machine, variable) } else { Flow::Succeed };
        }
    }
    if machine.label() == LAST_PASS { Flow::Succeed } else { label_shown(machine, term) }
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
