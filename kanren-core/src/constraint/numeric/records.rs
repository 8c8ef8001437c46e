//! The solver's records: domains and propagators as kinds of constraint.

use super::domain::{Domain, DomainType, Notes, Values};
use super::formula::Formula;
use super::open_domain::OpenDomain;
use super::open_propagator::{OpenPropagator, is_open};
use super::reified::in_force;
use super::triggers::Triggers;
use crate::constraint::collection::are_plainly_ground;
use crate::constraint::interface::{Constraint, Unshown};
use crate::constraint::record::{Fields, Record};
use crate::constraint::watching::{add_record, obligations, records_from_oldest};
use crate::constraint::{Store, TypeIndex, links};
use crate::heap::{Heap, Tracer};
use crate::word::{Flag, Word};
use rustc_hash::FxHashSet;

/// Beside a domain's notes in its record: which kind of [`Values`] it has.
const HAS_BITS: u16 = 1;
const HAS_SPAN: u16 = 2;

/// It is always the first record of its variable, which has [`Flag::Domain`].
impl Constraint for Domain {
    type Residual = OpenDomain;

    #[inline(always)]
    fn pack(self) -> Fields {
        let (layout, words) = match self.values {
            Values::Bits { base, bits } => (HAS_BITS, [base as u64, bits]),
            Values::Span { min, max } => (HAS_SPAN, [min as u64, max as u64]),
            Values::Ranges { first_cell, count } => (0, [first_cell as u64, count as u64]),
        };
        let DomainType { of, notes } = self.typed;
        let words = [Word::from_bits(words[0]), Word::from_bits(words[1])];
        Fields { words, small: [of.0, notes.bits() | layout] }
    }

    #[inline(always)]
    fn unpack(Fields { words: [first, second], small: [of, notes] }: Fields) -> Domain {
        let values = if notes & HAS_BITS != 0 {
            Values::Bits { base: first.bits() as i64, bits: second.bits() }
        } else if notes & HAS_SPAN != 0 {
            Values::Span { min: first.bits() as i64, max: second.bits() as i64 }
        } else {
            Values::Ranges { first_cell: first.bits() as usize, count: second.bits() as usize }
        };
        let notes = Notes::from_bits(notes & !(HAS_BITS | HAS_SPAN));
        Domain { typed: DomainType { of: TypeIndex(of), notes }, values }
    }

    #[inline(always)]
    fn wake(self, store: &mut Store, term: Word) -> bool {
        let term = store.heap.walk(term);
        match term.as_small_integer() {
            Some(value) => self.contains(&store.heap, value.into()),
            None => store.solver().pass_domain(self, term),
        }
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }

    fn leaves_free(self, _store: &mut Store, _variable: Word) -> bool {
        true
    }
}

impl Domain {
    /// Marks the two `fields` of its record, and its ranges.
    pub(in crate::constraint) fn mark(self, tracer: &mut Tracer, fields: usize) {
        if let Values::Ranges { first_cell, count } = self.values {
            tracer.mark_link(fields);
            tracer.mark_data(first_cell..first_cell + Values::RANGE_CELLS * count);
        } else {
            tracer.mark_data(fields..fields + 1);
        }
        tracer.mark_data(fields + 1..fields + 2);
    }
}

/// Among the obligations: a variable has been given a domain, so an answer needs a value for it.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct HasDomain {
    pub(super) variable: Word,
}

impl Constraint for HasDomain {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::one(self.variable)
    }

    fn unpack(Fields { words: [variable, _], .. }: Fields) -> HasDomain {
        HasDomain { variable }
    }

    fn wake(self, _store: &mut Store, _term: Word) -> bool {
        true
    }

    fn links(self) -> [Word; 2] {
        [self.variable, Word::NIL]
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}

/// A propagator, on each of its variables. A formula is among the obligations too, since its
/// variables have no domains to put them there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::constraint) struct Arithmetic {
    /// A compound whose variant is a [`Rule`](super::Rule).
    pub(super) constraint: Word,
    pub(super) triggers: Triggers,
}

impl Arithmetic {
    pub(super) fn watch(self, heap: &mut Heap, variable: Word) {
        let mut attributes = heap.attributes(variable);
        if self.triggers.is_eager() {
            attributes = attributes.with(Flag::Eager);
        }
        add_record(heap, variable, attributes, Record::of(self));
    }
}

impl Constraint for Arithmetic {
    type Residual = OpenPropagator;

    #[inline(always)]
    fn pack(self) -> Fields {
        Fields {
            words: [self.constraint, self.triggers.subject],
            small: [self.triggers.changes, 0],
        }
    }

    #[inline(always)]
    fn unpack(Fields { words: [constraint, subject], small: [changes, _] }: Fields) -> Arithmetic {
        Arithmetic { constraint, triggers: Triggers { subject, changes } }
    }

    #[inline(always)]
    fn wake(self, store: &mut Store, term: Word) -> bool {
        links::touch(&mut store.heap, self.links());
        super::propagation::wake(store, self, term)
    }

    #[inline(always)]
    fn links(self) -> [Word; 2] {
        [self.constraint, Word::NIL]
    }

    fn leaves_free(self, store: &mut Store, _variable: Word) -> bool {
        let constraint = in_force(&store.heap, self.constraint);
        !is_open(&mut store.solver(), constraint)
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}

/// The unbound variables with domains or formulas that are newer than `since`, the oldest first.
pub(crate) fn numeric_variables(heap: &Heap, since: u32) -> Vec<Word> {
    let mut variables = Vec::new();
    for record in obligations(heap, since) {
        if let Some(HasDomain { variable }) = record.get() {
            variables.extend(Some(heap.walk(variable)).filter(|word| word.is_variable()));
        } else if let Some(Arithmetic { constraint, .. }) = record.get()
            && Formula::of(heap, constraint).is_some()
        {
            variables.extend(heap.reader().variables(constraint));
        }
    }
    variables.retain(|&variable| !heap.is_outer(variable));
    variables.reverse();
    variables
}

/// The propagators on an unbound variable, the oldest first, each as it is [`in_force`].
pub(super) fn propagators_on(heap: &Heap, variable: Word) -> impl Iterator<Item = Word> + use<> {
    let records = records_from_oldest(heap, variable).into_iter().filter_map(Record::get);
    let constraints = records.map(|Arithmetic { constraint, .. }| in_force(heap, constraint));
    Vec::from_iter(constraints).into_iter()
}

/// The propagators that can be reached from unbound `variables`, nearest first.
pub(super) fn linked_propagators(heap: &Heap, mut variables: Vec<Word>) -> Vec<Word> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    let mut next = 0;
    while let Some(&variable) = variables.get(next) {
        next += 1;
        if !seen.insert(variable) {
            continue;
        }
        for constraint in propagators_on(heap, variable) {
            if seen.insert(constraint) {
                found.push(constraint);
                variables.extend(heap.reader().variables(constraint));
            }
        }
    }
    found
}
