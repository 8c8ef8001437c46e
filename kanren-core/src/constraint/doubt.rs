//! Notes that no values were found for some variables, though some may exist.

use super::Store;
use super::interface::{Constraint, Unshown};
use super::record::Fields;
use super::watching::{obligations, oblige};
use crate::heap::Heap;
use crate::word::Word;

/// Among the obligations.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    /// A list.
    pub variables: Word,
}

pub(crate) fn note(heap: &mut Heap, variables: &[Word]) {
    let variables = heap.list(variables);
    oblige(heap, Doubt { variables });
}

/// Whether the latest obligation is a doubt, and is newer than `since`.
#[inline]
pub(crate) fn is_noted(heap: &Heap, since: u32) -> bool {
    obligations(heap, since).next().is_some_and(|record| record.get::<Doubt>().is_some())
}

impl Constraint for Doubt {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::one(self.variables)
    }

    #[inline]
    fn unpack(Fields { words: [variables, _], .. }: Fields) -> Doubt {
        Doubt { variables }
    }

    fn wake(self, _store: &mut Store, _term: Word) -> bool {
        true
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }
}
