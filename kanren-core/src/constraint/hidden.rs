//! Keeps a constant of `eigen!` out of the variables that are older than it.

use super::Store;
use super::interface::{Constraint, Unshown};
use super::record::Fields;
use super::watching::{records, watch};
use crate::heap::Heap;
use crate::word::Word;

/// The variable must never hold this constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hidden {
    constant: Word,
}

/// Posts that `constant` occurs nowhere in `term`.
pub(crate) fn hide(heap: &mut Heap, constant: Word, term: Word) -> bool {
    let hidden = Hidden { constant };
    let mut pending = vec![term];
    let mut revisits = heap.revisits();
    while let Some(term) = pending.pop() {
        let term = heap.walk(term);
        if term == constant {
            return false;
        } else if term.is_variable() && !records(heap, term).any(|old| old.get() == Some(hidden)) {
            watch(heap, term, hidden);
        } else if term.is_compound() && revisits.is_new(term) {
            pending.extend_from_slice(&heap.reader().cells[term.fields()]);
        }
    }
    true
}

impl Constraint for Hidden {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::one(self.constant)
    }

    fn unpack(Fields { words: [constant, _], .. }: Fields) -> Hidden {
        Hidden { constant }
    }

    fn wake(self, store: &mut Store, term: Word) -> bool {
        hide(&mut store.heap, self.constant, term)
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }

    fn leaves_free(self, _store: &mut Store, _variable: Word) -> bool {
        true
    }
}
