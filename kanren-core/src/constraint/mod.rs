//! Goals that cannot be decided yet, kept on the variables that they wait for.
//!
//! A constraint is a [`Record`] in the heap. Binding one of its variables wakes it, and
//! [`Store::settle`] then posts it again on what the variable has become.

mod absence;
mod disequality;
mod finite;
mod kind;
mod record;
mod residue;
mod types;

pub use kind::Kind;
pub(crate) use residue::Residual;
pub(crate) use types::TypeIndex;

use crate::heap::Heap;
use crate::word::{Attributes, Word};
use record::Record;
use types::Types;

/// The heap, with the means to constrain it.
pub(crate) struct Store {
    pub heap: Heap,
    pub types: Types,
    parts_to_visit: Vec<(Word, &'static crate::logic::Shape)>,
}

impl Store {
    #[inline]
    pub fn new() -> Store {
        Store { heap: Heap::new(), types: Types::default(), parts_to_visit: Vec::new() }
    }

    /// Runs the constraints that have woken, and returns whether they all still hold.
    #[inline(always)]
    pub fn settle(&mut self) -> bool {
        self.heap.woken.is_empty() || self.run_woken()
    }

    #[inline(never)]
    fn run_woken(&mut self) -> bool {
        while let Some((variable, attributes)) = self.heap.woken.pop() {
            if Kind::from_bits(attributes.kind).is_some_and(|kind| !self.require(variable, kind)) {
                return false;
            }
            let mut next = attributes.records;
            while let Some(record) = Record::read(&self.heap, &mut next) {
                let holds = match record {
                    Record::Disequality { left, right, .. } => self.differ(left, right),
                    Record::Absence { part, part_type, whole, whole_type } => {
                        self.exclude(part, part_type, whole, whole_type)
                    }
                };
                if !holds {
                    return false;
                }
            }
        }
        true
    }

    /// Makes `record` wake when the unbound `variable` is bound.
    fn watch(&mut self, variable: Word, record: Record) {
        let attributes = self.heap.attributes(variable);
        let records = record.write(&mut self.heap, attributes.records);
        self.heap.set_attributes(variable, Attributes { records, ..attributes });
    }

    /// Notes `record` for the check of finite types before an answer.
    fn oblige(&mut self, record: Record) {
        let older = self.heap.registers.obligations;
        self.heap.registers.obligations = record.write(&mut self.heap, older);
    }
}
