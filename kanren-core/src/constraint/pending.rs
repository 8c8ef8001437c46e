//! Goals that reordering has put off, and that may be worth running once a variable is bound.
//!
//! Watching asks nothing of the variable. Here a goal is two words that only the scheduler can read.

use super::Store;
use super::interface::{Constraint, Unshown};
use super::record::{Fields, Record};
use super::watching::with_record;
use crate::heap::{AGENDA, Heap, Phase};
use crate::word::{Flag, Functor, Word};

/// A goal that the scheduler has looked at and left. Its cells are the goal, and a variable that is
/// bound when it is taken up again, so that this happens once on each branch.
#[derive(Clone, Copy)]
pub(crate) struct Pending(pub Word);

/// Puts `goal` on the branch's agenda.
#[inline]
pub(crate) fn post(heap: &mut Heap, [item, clauses]: [Word; 2]) {
    let older = Word::compound(AGENDA, heap.registers.agenda as usize, false);
    heap.registers.agenda = heap.store(&[item, clauses, older]) as u32;
}

/// Takes the newest goal off the agenda.
#[inline]
pub(crate) fn take_newest(heap: &mut Heap) -> Option<[Word; 2]> {
    let cell = Some(heap.registers.agenda as usize).filter(|&cell| cell != 0)?;
    let [item, clauses, older] = heap.cells(cell);
    heap.registers.agenda = older.cell() as u32;
    Some([item, clauses])
}

impl Pending {
    pub fn new(heap: &mut Heap, [item, clauses]: [Word; 2]) -> Pending {
        let is_taken = heap.fresh();
        Pending(Word::compound(Functor::pack(0, 3), heap.store(&[item, clauses, is_taken]), false))
    }

    pub fn is_taken(self, heap: &Heap) -> bool {
        !heap.reader().field(self.0, 2).is_variable()
    }

    /// Its goal, unless that has been taken.
    #[inline]
    pub fn take(self, heap: &mut Heap) -> Option<[Word; 2]> {
        let [item, clauses, is_taken] = heap.cells(self.0.cell());
        let is_taken = Some(heap.walk(is_taken)).filter(|word| word.is_variable())?;
        heap.bind(is_taken, Word::NIL);
        Some([item, clauses])
    }

    /// Has the goal posted again when the unbound `variable` is bound.
    pub fn watch(self, heap: &mut Heap, variable: Word) {
        let mut attributes = heap.attributes(variable);
        if !variable.is_constrained() {
            attributes = attributes.with(Flag::OnlyWatched);
        }
        let attributes = with_record(heap, attributes, Record::of(self));
        heap.set_attributes(variable, attributes);
    }
}

impl Constraint for Pending {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::one(self.0)
    }

    fn unpack(Fields { words: [goal, _], .. }: Fields) -> Pending {
        Pending(goal)
    }

    fn wake(self, store: &mut Store, _term: Word) -> bool {
        if store.heap.phase() == Phase::Following
            && let Some(goal) = self.take(&mut store.heap)
        {
            post(&mut store.heap, goal);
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
        self.is_taken(heap)
    }
}
