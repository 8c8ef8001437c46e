//! Calls that are put off until their result is needed. They are goals as in [`waiting`].

use super::interface::{Constraint, Unshown};
use super::record::{Fields, Record};
use super::watching::{constrain, obligations, oblige, records, with_record};
use super::{Store, waiting};
use crate::collecting::CollectVec;
use crate::heap::Heap;
use crate::word::{Flag, Word};

/// The goal runs once the variable is bound or constrained.
#[derive(Clone, Copy)]
pub(super) struct Lazy {
    goal: Word,
}

/// Whether nothing is known or asked of a walked term.
pub(crate) fn is_unneeded(heap: &Heap, term: Word) -> bool {
    term.is_variable() && (!term.is_constrained() || heap.attributes(term).has(Flag::OnlyWatched))
}

pub(crate) fn wait_until_needed(heap: &mut Heap, goal: Word, variable: Word) {
    oblige(heap, Lazy { goal });
    Lazy { goal }.stand_for(heap, variable);
}

/// Whether a lazy call that is newer than `since` has still to run.
pub(crate) fn is_any_put_off(heap: &Heap, since: u32) -> bool {
    let mut calls = obligations(heap, since).filter_map(|record| record.get());
    calls.any(|Lazy { goal }| waiting::is_waiting(heap, goal))
}

impl Lazy {
    fn stand_for(self, heap: &mut Heap, variable: Word) {
        debug_assert!(is_unneeded(heap, variable), "a constraint has demanded the call");
        let attributes = heap.attributes(variable).without(Flag::OnlyWatched).with(Flag::Lazy);
        let attributes = with_record(heap, attributes, Record::of(self));
        heap.set_attributes(variable, attributes);
    }
}

/// Wakes the lazy call that an unbound variable stands for, and returns whether there is one.
pub(crate) fn demand(heap: &mut Heap, variable: Word) -> bool {
    let attributes = heap.attributes(variable);
    let is_lazy = attributes.has(Flag::Lazy);
    if is_lazy {
        constrain(heap, variable, attributes);
    }
    is_lazy
}

/// Wakes the lazy calls that the exclusions on an unbound variable mention, and returns whether
/// there are any.
pub(crate) fn demand_excluded(heap: &mut Heap, variable: Word) -> bool {
    let exclusions = records(heap, variable).filter(|record| record.tag().excludes());
    let mentioned: Vec<Word> = exclusions
        .flat_map(Record::links)
        .flat_map(|term| heap.reader().variables(term))
        .collect_vec();
    mentioned.into_iter().fold(false, |any, variable| demand(heap, variable) | any)
}

pub(super) fn release_calls(heap: &mut Heap, mut records: u32) {
    while let Some(record) = Record::read(heap, &mut records) {
        if let Some(Lazy { goal }) = record.get() {
            waiting::release(heap, goal);
        }
    }
}

impl Constraint for Lazy {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::one(self.goal)
    }

    fn unpack(Fields { words: [goal, _], .. }: Fields) -> Lazy {
        Lazy { goal }
    }

    fn wake(self, store: &mut Store, term: Word) -> bool {
        let heap = &mut store.heap;
        match heap.walk(term) {
            alias if alias.is_constrained() && is_unneeded(heap, alias) => {
                self.stand_for(heap, alias)
            }
            _ => waiting::release(heap, self.goal),
        }
        true
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }

    fn leaves_free(self, _store: &mut Store, _variable: Word) -> bool {
        true
    }

    fn is_spent(self, heap: &Heap) -> bool {
        !waiting::is_waiting(heap, self.goal)
    }
}
