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

    fn has_waiting_goals(&self, since: u32) -> bool {
        self.store.obligations(since).any(
            |record| matches!(record, Record::Waiting { goal, .. } if self.store.is_waiting(goal)),
        )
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
    let numeric = store.obligations(since).filter_map(|record| match record {
        Record::Domain { words: [variable, _], .. } => Some(store.heap.walk(variable)),
        _ => None,
    });
    let mut hidden: Vec<Word> =
        numeric.filter(|&word| word.is_variable() && !store.heap.is_outer(word)).collect();
    if hidden.is_empty() {
        return machine.find_witnesses(since);
    }
    // What is linked to a shown unknown is printed with it, and is searched only if it is finite.
    let shown: Vec<Word> = store.heap.reader().variables(term).collect();
    let linked = store
        .linked_propagators(&shown)
        .into_iter()
        .flat_map(|constraint| store.heap.reader().variables(constraint));
    let printed: FxHashSet<Word> = linked.chain(shown.iter().copied()).collect();
    hidden.retain(|&variable| !printed.contains(&variable) || store.has_finite_domain(variable));
    hidden.reverse();
    // A witness that stays bound could narrow what is shown, but it also lets waiting goals run.
    if shown.is_empty() || machine.has_waiting_goals(since) {
        machine.first_only();
    } else {
        machine.negate();
        machine.negate();
    }
    let then_types = code!(|machine| machine.find_witnesses(machine.word(0).bits() as u32));
    machine.push_frame(Task::start(then_types, [Word::from_bits(since.into())]), 1);
    let hidden = machine.store.list(&hidden);
    machine.find_values(hidden, VariableOrder::FirstFail, None)
}
