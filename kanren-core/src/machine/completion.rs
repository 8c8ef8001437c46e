//! What a branch with obligations must still do to be an answer: run the lazy calls that the
//! answer shows, give values to its finite variables, and find one witness for the hidden ones.

use super::{Event, Flow, Machine, Task, ValueOrder, VariableOrder, code};
use crate::constraint::Record;
use crate::word::Word;
use rustc_hash::FxHashSet;

impl Machine<'_> {
    #[cold]
    pub(super) fn check_before_answer(&mut self) {
        self.push_frame(Task::start(code!(|machine| machine.report(Event::Answer)), []), 1);
        let _ = self.complete(self.root, 0);
    }

    /// The goal that completes an answer `term`, for the obligations newer than `since`.
    pub(crate) fn complete(&mut self, term: Word, since: u32) -> Flow {
        let since = Word::from_bits(since.into());
        self.push_frame(Task::start(code!(witness_hidden), [term, since]), 1);
        let pending = self.store.list(&[term]);
        self.jump(code!(resolve_shown), [term, pending])
    }

    /// The error, if a goal of the finished branch still waits.
    #[inline]
    pub(crate) fn undecided_answer(&mut self) -> Option<crate::Error> {
        self.extras.as_ref()?;
        self.undecided(0)
    }

    /// The unbound variables with domains that are newer than `since`, the oldest first.
    fn numeric_variables(&self, since: u32) -> Vec<Word> {
        let (heap, mut variables) = (&self.store.heap, Vec::new());
        for record in self.store.obligations(since) {
            if let Record::Domain { words: [variable, _], .. } = record
                && let variable = heap.walk(variable)
                && variable.is_variable()
                && !heap.is_outer(variable)
            {
                variables.push(variable);
            }
        }
        variables.reverse();
        variables
    }

    /// If some goal waits, a finite variable whose value may let it run.
    pub(super) fn awaited_variable(&self, since: u32) -> Option<Word> {
        if !self.has_waiting_goals(since) {
            return None;
        }
        let mut oldest = None;
        for &variable in &self.numeric_variables(since) {
            if self.store.has_finite_domain(variable) && self.store.has_own_domain(variable) {
                if self
                    .store
                    .records(variable)
                    .any(|record| matches!(record, Record::Waiting { .. }))
                {
                    return Some(variable);
                }
                oldest.get_or_insert(variable);
            }
        }
        oldest
    }

    pub(super) fn label_one(&mut self, variable: Word) -> Flow {
        let variables = self.store.list(&[variable]);
        self.label_variables(variables, VariableOrder::InOrder, ValueOrder::Ascending)
    }

    fn has_waiting_goals(&self, since: u32) -> bool {
        self.store.oldest_waiting_goal(since).is_some()
    }
}

/// Goes through the unknowns of a term. Each that it resolves may reveal more among those already
/// passed, so the label records that there must be another pass.
fn resolve_shown(machine: &mut Machine<'_>) -> Flow {
    let [term, mut pending] = machine.words();
    while let Some(variable) = machine.store.next_unknown(&mut pending) {
        let is_finite =
            !machine.store.heap.is_outer(variable) && machine.store.has_finite_domain(variable);
        if is_finite || machine.store.demand(variable) {
            let pending = machine.store.cons(variable, pending);
            machine.push_frame(Task::new(code!(resolve_shown), 1, 0, [term, pending]), 1);
            let variables = machine.store.list(&[variable][..usize::from(is_finite)]);
            return machine.label_variables(
                variables,
                VariableOrder::InOrder,
                ValueOrder::Ascending,
            );
        }
    }
    if machine.task.label == 0 {
        return Flow::Succeed;
    }
    let pending = machine.store.list(&[term]);
    machine.jump(code!(resolve_shown), [term, pending])
}

fn witness_hidden(machine: &mut Machine<'_>) -> Flow {
    let [term, since] = machine.words();
    let (store, since) = (&machine.store, since.bits() as u32);
    let mut hidden = machine.numeric_variables(since);
    if hidden.is_empty() {
        return machine.find_witnesses(since);
    }
    let (shown, is_waiting) =
        (store.heap.reader().all_variables(term), machine.has_waiting_goals(since));
    // A goal that waits may yet bind what is shown, so one witness is not enough.
    if is_waiting && !shown.is_empty() {
        let Some(variable) = machine.awaited_variable(since) else {
            return machine.find_witnesses(since);
        };
        let again =
            code!(|machine| machine.complete(machine.word(0), machine.word(1).bits() as u32));
        machine.push_frame(Task::start(again, machine.words::<2>()), 1);
        return machine.label_one(variable);
    }
    // What is linked to a shown unknown is printed with it, and is searched only if it is finite.
    let (mut terms, mut printed) = (store.linked_propagators(&shown), FxHashSet::default());
    terms.push(term);
    for &term in &terms {
        for variable in store.heap.reader().variables(term) {
            printed.insert(variable);
        }
    }
    hidden.retain(|&variable| !printed.contains(&variable) || store.has_finite_domain(variable));
    // A goal that a witness wakes may bring hidden variables of its own.
    let may_bring_more =
        is_waiting && hidden.iter().any(|&variable| store.has_own_domain(variable));
    // A witness that stays bound could narrow what is shown.
    if shown.is_empty() {
        machine.first_only();
    } else {
        machine.negate();
        machine.negate();
    }
    let then = match may_bring_more {
        true => code!(witness_hidden),
        false => code!(|machine| machine.find_witnesses(machine.word(1).bits() as u32)),
    };
    machine.push_frame(Task::start(then, machine.words::<2>()), 1);
    let hidden = machine.store.list(&hidden);
    machine.find_values(hidden, VariableOrder::FirstFail, None)
}
