//! The constraints that an answer must show: those on its variables that can still fail and do
//! not follow from the others.

use super::{Kind, Record, Store};
use crate::heap::{Copier, Heap};
use crate::logic::Shape;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// A constraint that is left over in an answer.
#[derive(Clone)]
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
    /// The kinds, disequalities and absences on the variables that `copier` has met. One that
    /// depends on any other variable is left out, since that one can be chosen to satisfy it.
    pub(super) fn residue(&mut self, copier: &Copier) -> Vec<Residual> {
        let mut residue = Vec::new();
        let mut absences = Vec::new();
        let mut unifiers = Vec::new();
        for &variable in &copier.variables {
            let kind = self.kind_of(variable);
            let mut own_absences = Vec::new();
            if let Some(kind) = kind {
                residue.push(Residual::Kind(variable, kind));
            }
            for &record in &self.records_from_oldest(variable) {
                let unifier = match record {
                    Record::Disequality { left, right, .. } => self.heap.unifier(left, right),
                    // A variable with a kind has no parts, so only equality is left to forbid.
                    Record::Absence { part, .. } if kind.is_some() => {
                        self.heap.unifier(variable, part)
                    }
                    Record::Absence { part, part_type, whole_type, .. }
                        if self.are_shown(&[part], copier) =>
                    {
                        own_absences.push(Absence {
                            part: self.heap.walk(part),
                            part_shape: self.types.shape(part_type),
                            whole: variable,
                            whole_shape: self.types.shape(whole_type),
                        });
                        continue;
                    }
                    _ => continue,
                };
                if let Some(unifier) = unifier
                    && self.are_shown(unifier.as_flattened(), copier)
                {
                    unifiers.push(unifier);
                }
            }
            self.drop_needless_absences(&mut own_absences);
            absences.append(&mut own_absences);
        }
        self.add_needed_disequalities(&unifiers, &absences, &mut residue);
        for &absence in &absences {
            residue.push(Residual::Absence(absence));
        }
        residue
    }

    fn are_shown(&self, terms: &[Word], copier: &Copier) -> bool {
        for &term in terms {
            for variable in self.heap.reader().variables(term) {
                if copier.number_of(variable).is_none() && !self.heap.is_outer(variable) {
                    return false;
                }
            }
        }
        true
    }

    /// `absences` are on one variable. Of equal ones, the first stays.
    fn drop_needless_absences(&mut self, absences: &mut Vec<Absence>) {
        let heap = &mut self.heap;
        for index in (0..absences.len()).rev() {
            let Absence { part, part_shape, whole, .. } = absences[index];
            // No term holds a term that holds it.
            let is_certain = heap.reader().variables(part).any(|variable| variable == whole);
            let mut is_implied_by = |other: usize| {
                let stronger = absences[other];
                occurs(heap, stronger.part, stronger.part_shape, part, part_shape)
            };
            if is_certain || any_other(absences.len(), index, &mut is_implied_by) {
                absences.remove(index);
            }
        }
    }

    /// Of equal ones, the first is added.
    fn add_needed_disequalities(
        &mut self,
        unifiers: &[Vec<[Word; 2]>],
        absences: &[Absence],
        residue: &mut Vec<Residual>,
    ) {
        // The commonest disequality is with a constant, and there may be thousands. Only its own
        // repeat implies one, so these stay out of the comparison of all with all.
        let mut seen = FxHashSet::default();
        let mut simple = Vec::new();
        let mut others = Vec::new();
        for unifier in unifiers {
            if !seen.insert(unifier.as_flattened().to_vec()) || self.is_ruled_out(unifier, absences)
            {
                continue;
            }
            match unifier[..] {
                [[_, value]] if !value.is_compound() => simple.push(&unifier[..]),
                _ => others.push(&unifier[..]),
            }
        }
        let first_other = simple.len();
        let mut needed = simple;
        needed.append(&mut others);
        for index in (first_other..needed.len()).rev() {
            let mut is_implied = |heap: &mut Heap| {
                any_other(needed.len(), index, &mut |other| {
                    needed[other].iter().all(|&[variable, value]| heap.identical(variable, value))
                })
            };
            if suppose(&mut self.heap, needed[index], &mut is_implied) {
                needed.remove(index);
            }
        }
        for unifier in &needed {
            residue.push(Residual::Disequality(unifier.to_vec()));
        }
    }

    /// Whether a kind or an absence already keeps `bindings` from all coming about.
    fn is_ruled_out(&mut self, bindings: &[[Word; 2]], absences: &[Absence]) -> bool {
        let mut kinds = Vec::new();
        for &term in bindings.as_flattened() {
            if term.is_variable()
                && let Some(kind) = self.kind_of(term)
            {
                kinds.push((term, kind));
            }
        }
        suppose(&mut self.heap, bindings, &mut |heap| {
            breaks_a_kind(heap, &kinds)
                || absences.iter().any(|&Absence { part, part_shape, whole, whole_shape }| {
                    occurs(heap, part, part_shape, whole, whole_shape)
                })
        })
    }
}

/// Whether `test` holds of some index below `count` other than `own`.
fn any_other(count: usize, own: usize, test: &mut dyn FnMut(usize) -> bool) -> bool {
    (0..count).any(|other| other != own && test(other))
}

/// Whether `look` holds once `bindings`, which are consistent, have come about.
fn suppose(
    heap: &mut Heap,
    bindings: &[[Word; 2]],
    look: &mut dyn FnMut(&mut Heap) -> bool,
) -> bool {
    let mark = heap.mark();
    let seen = bindings.iter().all(|&[variable, value]| heap.unify(variable, value)) && look(heap);
    heap.undo(&mark);
    seen
}

fn breaks_a_kind(heap: &Heap, kinds: &[(Word, Kind)]) -> bool {
    // For each variable that is still unbound, the first of `kinds` that has come to it.
    let mut first = FxHashMap::default();
    for (index, &(variable, kind)) in kinds.iter().enumerate() {
        let term = heap.walk(variable);
        if !kind.admits(term)
            || (term.is_variable() && kinds[*first.entry(term).or_insert(index)].1 != kind)
        {
            return true;
        }
    }
    false
}

/// Whether `part` is already a subterm of `whole`.
fn occurs(
    heap: &mut Heap,
    part: Word,
    part_shape: &Shape,
    whole: Word,
    whole_shape: &'static Shape,
) -> bool {
    let mut next = Some((heap.walk(whole), whole_shape));
    let mut pending = Vec::new();
    let mut revisits = heap.revisits();
    while let Some((term, shape)) = next {
        if shape.is(part_shape) && heap.identical(part, term) {
            return true;
        }
        if term.is_compound() && revisits.is_new(term) {
            shape.push_fields(heap.reader(), term, &mut pending);
        }
        next = pending.pop();
    }
    false
}
