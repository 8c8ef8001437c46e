//! Calls that are put off until their result is needed. They are goals as in [`waiting`].

use super::interface::{Constraint, Unshown};
use super::record::{Fields, Record};
use super::watching::{constrain, oblige, records};
use super::{Store, waiting};
use crate::heap::Heap;
use crate::word::{Attributes, Flag, Word};

/// The goal runs once the variable is bound or constrained.
#[derive(Clone, Copy)]
pub(super) struct Lazy {
    goal: Word,
}

/// `variable` must be unbound, and have no attributes.
pub(crate) fn wait_until_needed(heap: &mut Heap, goal: Word, variable: Word) {
    debug_assert!(!variable.is_constrained(), "a constraint has demanded the call");
    oblige(heap, Lazy { goal });
    let mut attributes = Attributes::default().with(Flag::Lazy);
    attributes.records = Record::of(Lazy { goal }).write(heap, Record::END);
    heap.set_attributes(variable, attributes);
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
    let mentioned: Vec<Word> =
        exclusions.flat_map(Record::links).flat_map(|term| heap.reader().variables(term)).collect();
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

    fn wake(self, store: &mut Store, _term: Word) -> bool {
        waiting::release(&mut store.heap, self.goal);
        true
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }

    fn leaves_free(self, _store: &mut Store, _variable: Word) -> bool {
        true
    }
}
