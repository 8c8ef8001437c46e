//! Goals that wait on variables: for a value, or for any binding.
//!
//! Here a goal is a compound that only the machine can read, except for its first field: a
//! variable that is bound when the goal is woken, so that it runs once on each branch.

use super::Store;
use super::interface::{Constraint, Unshown};
use super::record::{Fields, Record};
use super::watching::{obligations, oblige, records, watch};
use crate::heap::Heap;
use crate::word::Word;

#[derive(Default)]
pub(super) struct State {
    /// Most queries never make a goal wait, and need not look for one among their obligations.
    has_waited: bool,
}

/// On the variables that the goal waits for, and among the obligations.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    goal: Word,
    until: Until,
}

#[derive(Clone, Copy)]
enum Until {
    /// The variable is bound, if only to another.
    Bound,
    /// The terms of this list are ground.
    Ground(Word),
}

/// `terms` is a list.
pub(crate) fn wait_until_ground(store: &mut Store, goal: Word, terms: Word) {
    let waiting = Waiting { goal, until: Until::Ground(terms) };
    store.waiting.has_waited = true;
    oblige(&mut store.heap, waiting);
    waiting.go_on(&mut store.heap);
}

pub(crate) fn wait_for_any(store: &mut Store, goal: Word, variables: &[Word]) {
    let waiting = Waiting { goal, until: Until::Bound };
    store.waiting.has_waited = true;
    let heap = &mut store.heap;
    oblige(heap, waiting);
    for &variable in variables {
        // Watching one variable can wake a lazy call, and so bind another.
        match heap.walk(variable) {
            variable if variable.is_variable() => watch(heap, variable, waiting),
            _ => release(heap, goal),
        }
    }
}

pub(super) fn is_waiting(heap: &Heap, goal: Word) -> bool {
    heap.reader().field(goal, 0).is_variable()
}

fn waiting_goal(heap: &Heap, record: Record) -> Option<Word> {
    record.get().map(|Waiting { goal, .. }| goal).filter(|&goal| is_waiting(heap, goal))
}

/// The goals newer than `since` that still wait, newest first.
pub(crate) fn waiting_goals(heap: &Heap, since: u32) -> impl Iterator<Item = Word> {
    obligations(heap, since).filter_map(|record| waiting_goal(heap, record))
}

#[inline]
pub(crate) fn oldest_waiting_goal(store: &Store, since: u32) -> Option<Word> {
    if store.waiting.has_waited { waiting_goals(&store.heap, since).last() } else { None }
}

/// The goals that wait on an unbound variable.
pub(crate) fn goals_on(heap: &Heap, variable: Word) -> impl Iterator<Item = Word> {
    records(heap, variable).filter_map(|record| waiting_goal(heap, record))
}

/// Keeps a waiting goal from ever running on this branch.
pub(crate) fn dismiss(heap: &mut Heap, goal: Word) {
    if is_waiting(heap, goal) {
        heap.bind(heap.reader().field(goal, 0), Word::NIL);
    }
}

/// Hands a goal to the machine, unless it has been handed over or dismissed.
pub(super) fn release(heap: &mut Heap, goal: Word) {
    if is_waiting(heap, goal) {
        dismiss(heap, goal);
        heap.ready.push(goal);
        heap.call_attention();
    }
}

impl Waiting {
    /// Waits for the next unknown that the goal needs, or else releases it.
    fn go_on(self, heap: &mut Heap) {
        if let Until::Ground(mut pending) = self.until
            && let Some(variable) = heap.next_unknown(&mut pending)
        {
            let until = Until::Ground(heap.cons(variable, pending));
            return watch(heap, variable, Waiting { until, ..self });
        }
        release(heap, self.goal);
    }
}

impl Constraint for Waiting {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        match self.until {
            Until::Bound => Fields::one(self.goal),
            Until::Ground(terms) => Fields::two([self.goal, terms]),
        }
    }

    fn unpack(Fields { words: [goal, terms], .. }: Fields) -> Waiting {
        let until = if terms == Word::NONE { Until::Bound } else { Until::Ground(terms) };
        Waiting { goal, until }
    }

    fn wake(self, store: &mut Store, _term: Word) -> bool {
        self.go_on(&mut store.heap);
        true
    }

    /// Only the machine knows which terms a goal has to do with.
    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }

    fn leaves_free(self, store: &mut Store, _variable: Word) -> bool {
        !is_waiting(&store.heap, self.goal)
    }

    fn is_spent(self, heap: &Heap) -> bool {
        !is_waiting(heap, self.goal)
    }
}
