//! `absento`.
//!
//! The part must differ from every subterm that has its type. An unbound subterm keeps the
//! constraint, and passes it on to whatever it becomes.

use super::collection::are_plainly_ground;
use super::disequality::differ_as;
use super::finite::Exclusion;
use super::interface::{Bindings, Constraint, Residual, Shaped, Written};
use super::portable::Exported;
use super::record::{Fields, Record};
use super::shown::{Shapes, Showing, any_other};
use super::watching::{add_record, oblige, records_from_oldest};
use super::{Kind, Store, TypeIndex};
use crate::footprint::resident;
use crate::heap::Heap;
use crate::logic::{Form, Shape};
use crate::word::{Functor, Sort, Word};

/// How many of a variable's records are searched for a repeat, which keeps posting constant-time.
const RECENT: usize = 16;

#[derive(Default)]
pub(super) struct State {
    /// Kept between posts, which then need not allocate.
    parts_to_visit: Vec<Shaped>,
}

impl State {
    pub fn bytes(&self) -> usize {
        resident(&self.parts_to_visit)
    }
}

/// `part` occurs nowhere in `whole`.
#[derive(Clone, Copy)]
pub(crate) struct Absence {
    pub part: Word,
    pub part_type: TypeIndex,
    pub whole: Word,
    pub whole_type: TypeIndex,
}

impl Absence {
    #[inline(always)]
    pub fn post(self, store: &mut Store) -> bool {
        exclude(store, self.part, self.part_type, self.whole, self.whole_type)
    }
}

fn exclude(
    store: &mut Store,
    part: Word,
    part_type: TypeIndex,
    whole: Word,
    whole_type: TypeIndex,
) -> bool {
    let part_shape = store.types.shape(part_type);
    let mut revisits = store.heap.revisits();
    let part = store.heap.walk(part);
    let mut term = whole;
    let mut shape = store.types.shape(whole_type);
    store.absence.parts_to_visit.clear();
    loop {
        term = store.heap.walk(term);
        if term.is_variable() {
            // Each repeat of a part with unknowns can leave a disequality.
            revisits.hurry();
        }
        let is_watched = term.is_variable() && watch_whole(store, part, part_type, term, shape);
        // A watched variable is compared when it is bound, unless the part is bound to it.
        let must_differ =
            (!is_watched || part.is_variable()) && part.may_equal(term) && shape.is(part_shape);
        // A name that is bound inside the whole is none that the part could be.
        if must_differ
            && term.payload(Sort::Bound).is_none()
            && !differ_as(store, part, term, shape)
        {
            return false;
        }
        if term.is_compound() && revisits.is_new(term) {
            if term.functor() == Functor::PAIR && matches!(shape.form, Form::Sexp) {
                let [head, tail] = store.heap.cells(term.cell());
                store.absence.parts_to_visit.push((tail, shape));
                term = head;
                continue;
            }
            shape.push_fields(store.heap.reader(), term, &mut store.absence.parts_to_visit);
        }
        match store.absence.parts_to_visit.pop() {
            Some(next) => (term, shape) = next,
            None => return true,
        }
    }
}

/// Keeps the constraint on `whole`, unless it can never have such a part.
fn watch_whole(
    Store { heap, types, .. }: &mut Store,
    part: Word,
    part_type: TypeIndex,
    whole: Word,
    shape: &'static Shape,
) -> bool {
    let whole_type = types.index_of(shape);
    let attributes = heap.attributes(whole);
    let facts = types.facts(whole_type);
    let can_hold_part = match facts {
        Some(facts) => facts.can_hold(types.shape(part_type)),
        None => part_type == TypeIndex::SEXP && Kind::among(attributes).is_none(),
    };
    if !can_hold_part {
        return false;
    }
    let is_same = |record: Record| {
        record
            .get()
            .is_some_and(|known: Absence| known.part == part && known.part_type == part_type)
    };
    if Record::list(heap, attributes.records, Record::END).take(RECENT).any(is_same) {
        return true;
    }
    let absence = Absence { part, part_type, whole, whole_type };
    if facts.is_some_and(|facts| facts.has_finite_part) {
        oblige(heap, absence);
    }
    add_record(heap, whole, attributes, Record::of(absence));
    true
}

impl Constraint for Absence {
    type Residual = OpenAbsence;

    const EXCLUDES: bool = true;

    #[inline(always)]
    fn pack(self) -> Fields {
        Fields { words: [self.part, self.whole], small: [self.part_type.0, self.whole_type.0] }
    }

    #[inline(always)]
    fn unpack(Fields { words: [part, whole], small }: Fields) -> Absence {
        Absence { part, part_type: TypeIndex(small[0]), whole, whole_type: TypeIndex(small[1]) }
    }

    #[inline(always)]
    fn wake(self, store: &mut Store, _term: Word) -> bool {
        self.post(store)
    }

    fn links(self) -> [Word; 2] {
        [self.part, self.whole]
    }

    fn exclusion(self, heap: &mut Heap) -> Option<Exclusion> {
        // Once the whole is bound, the constraint has moved on to its parts.
        heap.walk(self.whole).is_variable().then(|| Exclusion {
            terms: vec![(self.part, self.part_type), (self.whole, self.whole_type)],
            deciding: vec![[self.part, self.whole]],
            most_values: u32::MAX,
        })
    }

    fn forbidden_bindings(self, heap: &mut Heap, variable: Word) -> Option<Bindings> {
        // A variable with a kind has no parts, so only equality is left to forbid.
        Kind::on(heap, variable)?;
        heap.unifier(variable, self.part)
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}

#[derive(Clone, Copy)]
pub(super) struct OpenAbsence {
    part: Shaped,
    whole: Shaped,
}

impl Residual for OpenAbsence {
    fn gather(Store { heap, types, .. }: &mut Store, showing: &mut Showing<'_>) -> Vec<Self> {
        let mut absences = Vec::new();
        for &variable in showing.variables() {
            if Kind::on(heap, variable).is_some() {
                continue;
            }
            let mut own = Vec::new();
            for record in records_from_oldest(heap, variable) {
                if let Some(Absence { part, part_type, whole_type, .. }) = record.get()
                    && showing.shows_all(heap, &[part])
                {
                    own.push(OpenAbsence {
                        part: (heap.walk(part), types.shape(part_type)),
                        whole: (variable, types.shape(whole_type)),
                    });
                }
            }
            drop_needless(heap, &mut own);
            absences.append(&mut own);
        }
        absences
    }

    fn sort_terms(&self) -> Vec<Word> {
        vec![self.whole.0, self.part.0]
    }

    fn is_broken(&self, heap: &mut Heap) -> bool {
        occurs(heap, self.part, self.whole)
    }

    fn write(&self, _store: &mut Store, _shapes: &Shapes) -> Vec<Written> {
        vec![Written::Absence { part: self.part, whole: self.whole }]
    }

    fn export(&self, store: &mut Store, _shapes: &Shapes) -> Exported {
        let types = vec![store.types.index_of(self.part.1), store.types.index_of(self.whole.1)];
        Exported { terms: [self.part.0, self.whole.0], types }
    }

    fn import(store: &mut Store, Exported { terms: [part, whole], types }: Exported) -> bool {
        Absence { part, part_type: types[0], whole, whole_type: types[1] }.post(store)
    }
}

/// `absences` are on one variable. Of equal ones, the first stays.
fn drop_needless(heap: &mut Heap, absences: &mut Vec<OpenAbsence>) {
    for index in (0..absences.len()).rev() {
        let OpenAbsence { part, whole } = absences[index];
        // No term holds a term that holds it.
        let is_certain = heap.reader().variables(part.0).any(|variable| variable == whole.0);
        let mut is_implied_by = |other: usize| occurs(heap, absences[other].part, part);
        if is_certain || any_other(absences.len(), index, &mut is_implied_by) {
            absences.remove(index);
        }
    }
}

/// Whether `part` is already a subterm of `whole`.
fn occurs(heap: &mut Heap, (part, part_shape): Shaped, (whole, whole_shape): Shaped) -> bool {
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
