//! The obligations of disequalities that could use up the values of a finite type.

use crate::constraint::collection::are_plainly_ground;
use crate::constraint::finite::Exclusion;
use crate::constraint::interface::{Constraint, Unshown};
use crate::constraint::portable::Exported;
use crate::constraint::record::Fields;
use crate::constraint::{Store, TypeIndex};
use crate::heap::Heap;
use crate::word::Word;

/// Two terms must differ, and their type has a finite part.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct FiniteDisequality {
    pub(super) left: Word,
    pub(super) right: Word,
    pub(super) of: TypeIndex,
}

impl Constraint for FiniteDisequality {
    type Residual = Unshown;

    const EXCLUDES: bool = true;

    fn pack(self) -> Fields {
        Fields { words: [self.left, self.right], small: [self.of.0, 0] }
    }

    fn unpack(Fields { words: [left, right], small: [of, _] }: Fields) -> Self {
        FiniteDisequality { left, right, of: TypeIndex(of) }
    }

    fn wake(self, _store: &mut Store, _term: Word) -> bool {
        true
    }

    fn links(self) -> [Word; 2] {
        [self.left, self.right]
    }

    fn exclusion(self, heap: &mut Heap) -> Option<Exclusion> {
        let deciding = heap.unifier(self.left, self.right)?;
        let terms = vec![(self.left, self.of), (self.right, self.of)];
        Some(Exclusion { terms, deciding, most_values: 1 })
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}

/// Two lists from a row must differ. Each position has a type of its own.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct ImportedDisequality {
    /// An [`Exported`] as a term.
    pub(super) lists: Word,
}

impl Constraint for ImportedDisequality {
    type Residual = Unshown;

    const EXCLUDES: bool = true;

    fn pack(self) -> Fields {
        Fields::one(self.lists)
    }

    fn unpack(Fields { words: [lists, _], .. }: Fields) -> Self {
        ImportedDisequality { lists }
    }

    fn wake(self, _store: &mut Store, _term: Word) -> bool {
        true
    }

    fn links(self) -> [Word; 2] {
        [self.lists, Word::NIL]
    }

    fn exclusion(self, heap: &mut Heap) -> Option<Exclusion> {
        let Exported { terms: [left, right], types } = Exported::from_term(heap, self.lists);
        let mut terms = Vec::new();
        for list in [left, right] {
            terms.extend(heap.items(list).ok()?.into_iter().zip(types.iter().copied()));
        }
        Some(Exclusion { terms, deciding: heap.unifier(left, right)?, most_values: 1 })
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}
