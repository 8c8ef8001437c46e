//! The constraints that an answer must show: those on its variables that can still fail and do
//! not follow from the others.

use super::{Kind, Record, Store};
use crate::heap::Heap;
use crate::logic::Shape;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// A constraint that is left over in an answer.
pub(crate) enum Residual {
    Kind(Word, Kind),
    /// These `[variable, value]` bindings must not all come about.
    Disequality(Vec<[Word; 2]>),
    Absence(Absence),
    /// The domain of this variable.
    Domain(Word),
    Propagator(Word),
}

#[derive(Clone, Copy)]
pub(crate) struct Absence {
    pub part: Word,
    pub part_shape: &'static Shape,
    pub whole: Word,
    pub whole_shape: &'static Shape,
}

impl Store {
    /// The kinds, disequalities and absences on the variables `constrained`. One that depends on a
    /// variable that is not `shown` is left out, since that one can be chosen to satisfy it.
    pub(super) fn residue(&mut self, shown: &[Word], constrained: &[Word]) -> Vec<Residual> {
        let is_shown: FxHashSet<Word> = shown.iter().copied().collect();
        let all_shown = |heap: &Heap, term| {
            heap.reader()
                .variables(term)
                .all(|variable| is_shown.contains(&variable) || heap.is_outer(variable))
        };
        let (mut kinds, mut absences, mut unifiers) = (Vec::new(), Vec::new(), Vec::new());
        for &variable in constrained {
            let kind = self.kind_of(variable);
            kinds.extend(kind.map(|kind| (variable, kind)));
            let records: Vec<Record> = self.records(variable).collect();
            for record in records.into_iter().rev() {
                match record {
                    Record::Disequality { left, right, .. } => {
                        unifiers.extend(self.unifier(left, right));
                    }
                    // A variable with a kind has no parts, so only equality is left to forbid.
                    Record::Absence { part, .. } if kind.is_some() => {
                        unifiers.extend(self.unifier(variable, part));
                    }
                    Record::Absence { part, part_type, whole_type, .. } => absences.push(Absence {
                        part: self.heap.walk(part),
                        part_shape: self.types.shape(part_type),
                        whole: variable,
                        whole_shape: self.types.shape(whole_type),
                    }),
                    _ => {}
                }
            }
        }
        absences.retain(|absence| all_shown(&self.heap, absence.part));
        unifiers
            .retain(|unifier| unifier.iter().flatten().all(|&term| all_shown(&self.heap, term)));
        let absences = self.needed_absences(absences);
        let unifiers = self.needed_disequalities(unifiers, &kinds, &absences);
        let kinds = kinds.into_iter().map(|(variable, kind)| Residual::Kind(variable, kind));
        let disequalities = unifiers.into_iter().map(Residual::Disequality);
        kinds.chain(disequalities).chain(absences.into_iter().map(Residual::Absence)).collect()
    }

    /// `absences` come grouped by their variable.
    fn needed_absences(&mut self, absences: Vec<Absence>) -> Vec<Absence> {
        let heap = &mut self.heap;
        let mut needed = Vec::new();
        for group in absences.chunk_by(|first, second| first.whole == second.whole) {
            let mut group = group.to_vec();
            // No term holds a term that holds it.
            group.retain(|absence| {
                !heap.reader().variables(absence.part).any(|v| v == absence.whole)
            });
            drop_implied(&mut group, |weaker, stronger| {
                occurs(heap, stronger.part, stronger.part_shape, weaker.part, weaker.part_shape)
            });
            needed.append(&mut group);
        }
        needed
    }

    fn needed_disequalities(
        &mut self,
        mut unifiers: Vec<Vec<[Word; 2]>>,
        kinds: &[(Word, Kind)],
        absences: &[Absence],
    ) -> Vec<Vec<[Word; 2]>> {
        let (heap, kinds): (_, FxHashMap<_, _>) = (&mut self.heap, kinds.iter().copied().collect());
        // The commonest disequality is with a constant, and there may be thousands. Only its own
        // repeat implies one, so these stay out of the comparison of all with all.
        let is_simple =
            |unifier: &[[Word; 2]]| matches!(unifier, [[_, value]] if !value.is_compound());
        let mut seen = FxHashSet::default();
        unifiers.retain(|unifier| {
            seen.insert(unifier.clone())
                && !suppose_all(heap, unifier, |heap| {
                    breaks_a_kind(heap, unifier, &kinds)
                        || absences.iter().any(|absence| {
                            let Absence { part, part_shape, whole, whole_shape } = *absence;
                            occurs(heap, part, part_shape, whole, whole_shape)
                        })
                })
        });
        let (mut simple, mut others): (Vec<_>, Vec<_>) =
            unifiers.into_iter().partition(|unifier| is_simple(unifier));
        let holds = |heap: &mut Heap, unifier: &[[Word; 2]]| {
            unifier.iter().all(|&[variable, value]| heap.identical(variable, value))
        };
        others.retain(|unifier| {
            !suppose_all(heap, unifier, |heap| simple.iter().any(|other| holds(heap, other)))
        });
        drop_implied(&mut others, |weaker, stronger| {
            suppose_all(heap, weaker, |heap| holds(heap, stronger))
        });
        simple.append(&mut others);
        simple
    }
}

/// Removes each item that `follows_from` another which stays. Of equal items, the first stays.
fn drop_implied<T>(items: &mut Vec<T>, mut follows_from: impl FnMut(&T, &T) -> bool) {
    for index in (0..items.len()).rev() {
        let mut others = (0..items.len()).filter(|&other| other != index);
        if others.any(|other| follows_from(&items[index], &items[other])) {
            items.remove(index);
        }
    }
}

/// Whether `look` holds once `bindings`, which are consistent, have come about.
fn suppose_all(
    heap: &mut Heap,
    bindings: &[[Word; 2]],
    look: impl FnOnce(&mut Heap) -> bool,
) -> bool {
    let mark = heap.mark();
    let seen = bindings.iter().all(|&[variable, value]| heap.unify(variable, value)) && look(heap);
    heap.undo(&mark);
    seen
}

fn breaks_a_kind(heap: &Heap, bindings: &[[Word; 2]], kinds: &FxHashMap<Word, Kind>) -> bool {
    let mut taken = FxHashMap::default();
    bindings.iter().flatten().any(|term| {
        kinds.get(term).is_some_and(|&kind| match heap.walk(*term) {
            variable if variable.is_variable() => *taken.entry(variable).or_insert(kind) != kind,
            value => !kind.admits(value),
        })
    })
}

/// Whether `part` is already a subterm of `whole`.
fn occurs(
    heap: &mut Heap,
    part: Word,
    part_shape: &Shape,
    whole: Word,
    whole_shape: &'static Shape,
) -> bool {
    let (mut next, mut pending) = (Some((heap.walk(whole), whole_shape)), Vec::new());
    let mut revisits = heap.revisits();
    while let Some((term, shape)) = next {
        if shape.is(part_shape) && heap.identical(part, term) {
            return true;
        }
        if term.is_compound() && revisits.is_new(term) {
            pending.extend(shape.fields(heap.reader(), term));
        }
        next = pending.pop();
    }
    false
}
