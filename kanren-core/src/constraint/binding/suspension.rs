//! A link that waits for its unknowns.

use super::Link;
use super::open::OpenLink;
use crate::collecting::CollectVec;
use crate::constraint::interface::Constraint;
use crate::constraint::record::Fields;
use crate::constraint::watching::{oblige, records, watch};
use crate::constraint::{Store, TypeIndex};
use crate::heap::Heap;
use crate::word::{Functor, Sort, Word};
use rustc_hash::FxHashSet;

/// On each of the link's name and sides that is a variable, and among the obligations.
#[derive(Clone, Copy)]
pub(crate) struct Suspension {
    /// A variable that is bound when the link is taken up, so that this happens once on a branch.
    pub(super) is_taken: Word,
    /// From [`Link::to_term`].
    pub(super) terms: Word,
    of: TypeIndex,
}

impl Link {
    /// It must be walked. Returns whether it can hold.
    pub(super) fn suspend(self, store: &mut Store) -> bool {
        // Each side determines the other, so two links that share one are the same link.
        let sides = [self.open, self.closed].into_iter().filter(|side| side.is_variable());
        let others: Vec<Link> = sides.flat_map(|side| links_on(store, side)).collect_vec();
        let heap = &mut store.heap;
        for other in others {
            if other.depth == self.depth
                && (other.open == self.open || other.closed == self.closed)
                && heap.identical(other.name, self.name)
            {
                return heap.unify(other.open, self.open) && heap.unify(other.closed, self.closed);
            }
        }
        store.binding.has_suspended = true;
        let of = store.types.index_of(self.shape);
        let suspension = Suspension { is_taken: heap.fresh(), terms: self.to_term(heap), of };
        oblige(heap, suspension);
        for term in [self.name, self.open, self.closed] {
            let term = heap.walk(term);
            if term.is_variable() {
                watch(heap, term, suspension);
            }
        }
        true
    }

    pub(super) fn to_term(self, heap: &mut Heap) -> Word {
        heap.compound(Functor::new(0, 4), &[self.closed, self.open, self.name, self.index()])
    }

    /// The walked link that [`Self::to_term`] has written.
    pub(super) fn from_term(store: &Store, term: Word, of: TypeIndex) -> Link {
        let [closed, open, name, index] = store.heap.cells(term.cell());
        let depth = index.payload(Sort::Bound).unwrap_or(0);
        Link { name, depth, open, closed, shape: store.types.shape(of) }.walked(&store.heap)
    }
}

impl Suspension {
    pub(super) fn is_open(self, heap: &Heap) -> bool {
        heap.walk(self.is_taken).is_variable()
    }

    pub fn link(self, store: &Store) -> Link {
        Link::from_term(store, self.terms, self.of)
    }

    /// Its link, which the caller must now see to, unless that has been taken.
    pub fn take(self, store: &mut Store) -> Option<Link> {
        let is_taken = Some(store.heap.walk(self.is_taken)).filter(|word| word.is_variable())?;
        store.heap.bind(is_taken, Word::NIL);
        Some(self.link(store))
    }
}

/// The links that wait for an unbound variable.
fn links_on(store: &Store, variable: Word) -> impl Iterator<Item = Link> {
    let suspensions = records(&store.heap, variable).filter_map(|it| it.get::<Suspension>());
    suspensions.filter(|it| it.is_open(&store.heap)).map(|it| it.link(store))
}

/// The unknown that an unbound `variable` under a binder stands for. Only that can be shown to a
/// program, since the variable itself may become an index.
pub(crate) fn outside_binders(store: &Store, mut variable: Word) -> Word {
    let mut seen = FxHashSet::default();
    while variable.is_constrained()
        && seen.insert(variable)
        && let Some(link) = links_on(store, variable).find(|link| link.closed == variable)
    {
        let name = link.is_between_names().then_some(link.name);
        let mut sources = [link.open].into_iter().chain(name);
        variable = sources.find(|it| it.is_variable()).unwrap_or(variable);
    }
    variable
}

/// The occurs check up to renaming: whether links lead from an unbound `variable` to one inside
/// `compound`. Linked terms have the same size, so it cannot then be linked to the compound too.
pub(super) fn is_tied_to_part(store: &Store, variable: Word, compound: Word) -> bool {
    let parts: FxHashSet<Word> = store.heap.reader().variables(compound).collect();
    if parts.is_empty() {
        return false;
    }
    let mut seen = FxHashSet::from_iter([variable]);
    let mut pending = vec![variable];
    while let Some(variable) = pending.pop() {
        if parts.contains(&variable) {
            return true;
        }
        let sides = links_on(store, variable).flat_map(|link| [link.open, link.closed]);
        pending.extend(sides.filter(|&side| side.is_variable() && seen.insert(side)));
    }
    false
}

impl Constraint for Suspension {
    type Residual = OpenLink;

    fn pack(self) -> Fields {
        Fields { words: [self.is_taken, self.terms], small: [self.of.0, 0] }
    }

    fn unpack(Fields { words: [is_taken, terms], small }: Fields) -> Suspension {
        Suspension { is_taken, terms, of: TypeIndex(small[0]) }
    }

    /// Out of line, so that the loop which wakes every other kind stays small.
    #[inline(never)]
    fn wake(self, store: &mut Store, _term: Word) -> bool {
        self.take(store).is_none_or(|link| link.post(store))
    }

    fn links(self) -> [Word; 2] {
        [self.terms, Word::NIL]
    }

    fn is_spent(self, heap: &Heap) -> bool {
        !heap.walk(self.is_taken).is_variable()
    }
}
