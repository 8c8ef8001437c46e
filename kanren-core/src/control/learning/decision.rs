//! One split of a domain, and the chain of those that lead to a branch.

use crate::constraint::numeric::{Domain, INFINITY, Solver};
use crate::control::labelling::middle;
use crate::heap::Heap;
use crate::word::Word;

/// A wider domain is halved, so that refuting it does not take a step for each value.
const MOST_TRIED_SINGLY: u128 = 16;

#[derive(Clone, Copy)]
enum Relation {
    Is,
    IsNot,
    AtMost,
    Above,
}

/// How the variable at a position of the list stands to a value.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub position: usize,
    relation: Relation,
    value: i128,
}

impl Decision {
    /// The split of `domain` that leads towards `guide`, or else to its least value.
    pub fn towards(heap: &Heap, position: usize, domain: Domain, guide: Option<i128>) -> Decision {
        let (min, max) = domain.bounds(heap);
        let (relation, value) = if domain.size(heap) <= MOST_TRIED_SINGLY {
            (Relation::Is, guide.filter(|&value| domain.contains(heap, value)).unwrap_or(min))
        } else if guide.is_some_and(|value| value > middle(min, max)) {
            (Relation::Above, middle(min, max))
        } else {
            (Relation::AtMost, middle(min, max))
        };
        Decision { position, relation, value }
    }

    pub fn opposite(self) -> Decision {
        let relation = match self.relation {
            Relation::Is => Relation::IsNot,
            Relation::IsNot => Relation::Is,
            Relation::AtMost => Relation::Above,
            Relation::Above => Relation::AtMost,
        };
        Decision { relation, ..self }
    }

    pub fn apply(self, solver: &mut Solver<'_>, terms: &[Word]) -> bool {
        let Decision { position, relation, value } = self;
        let term = terms[position];
        match relation {
            Relation::Is => solver.narrow(term, value, value),
            Relation::IsNot => solver.remove(term, value),
            Relation::AtMost => solver.narrow(term, -INFINITY, value),
            Relation::Above => solver.narrow(term, value + 1, INFINITY),
        }
    }

    /// Puts it in the heap, after the chain `earlier`, and returns the longer chain.
    pub fn write(self, heap: &mut Heap, earlier: Word) -> Word {
        let head = Word::from_bits((self.position as u64) << 2 | self.relation as u64);
        let [low, high] = Word::halves(self.value);
        Word::from_bits(heap.store(&[head, low, high, earlier]) as u64)
    }

    /// The last decision of a chain, and the chain before it. [`Word::NONE`] is the empty one.
    pub fn read(heap: &Heap, chain: Word) -> Option<(Decision, Word)> {
        use Relation::{Above, AtMost, Is, IsNot};
        let [head, low, high, earlier] =
            (chain != Word::NONE).then(|| heap.cells(chain.bits() as usize))?;
        let relation = [Is, IsNot, AtMost, Above][head.bits() as usize % 4];
        let position = (head.bits() >> 2) as usize;
        Some((Decision { position, relation, value: Word::join([low, high]) }, earlier))
    }
}
