//! Goals that cannot be decided yet, kept on the variables that they wait for.
//!
//! A constraint is a [`Record`] in the heap. Binding one of its variables wakes it, and
//! [`Store::settle`] then posts it again on what the variable has become.

mod absence;
mod disequality;
mod finite;
mod kind;
mod links;
pub(crate) mod numeric;
mod portable;
mod record;
mod residue;
mod shown;
mod types;
mod waiting;

pub(crate) use finite::Typed;
pub use kind::Kind;
pub(crate) use links::Linked;
pub(crate) use portable::Exporter;
pub(crate) use record::Record;
pub(crate) use residue::Residual;
pub(crate) use shown::Shown;
pub(crate) use types::{TypeIndex, count_values};

use crate::error::Error;
use crate::heap::Heap;
use crate::logic::Shape;
use crate::word::{Attributes, Word};
use types::Types;

/// The heap, with the means to constrain it.
pub(crate) struct Store {
    pub heap: Heap,
    pub types: Types,
    /// Waiting goals that can now run. The machine takes them after each step.
    pub ready: Vec<Word>,
    has_waited: bool,
    /// The size of the latest answer, which is a good guess for the next.
    pub answer_cells: usize,
    /// What stops the query. The constraint that sets it also fails.
    pub fault: Option<Error>,
    /// Made when the first arithmetic constraint waits.
    solver: Option<Box<numeric::Solver>>,
    parts_to_visit: Vec<(Word, &'static Shape)>,
}

impl Store {
    #[inline]
    pub fn new() -> Store {
        Store {
            heap: Heap::new(),
            types: Types::default(),
            ready: Vec::new(),
            has_waited: false,
            fault: None,
            answer_cells: 0,
            solver: None,
            parts_to_visit: Vec::new(),
        }
    }

    /// Runs constraints until none has more to say, and returns whether they all still hold.
    pub fn settle(&mut self) -> bool {
        let holds = loop {
            let holds = match self.heap.woken.pop() {
                Some((variable, attributes)) => self.wake(variable, attributes),
                None => match self.next_propagator() {
                    Some(constraint) => self.propagate(constraint),
                    None => break true,
                },
            };
            if !holds {
                break false;
            }
        };
        self.stop_propagating();
        holds
    }

    /// Drops the constraints and goals that have woken, as the branch is about to fail.
    pub fn forget_pending(&mut self) {
        self.heap.woken.clear();
        self.ready.clear();
        self.stop_propagating();
        self.heap.pass_over_trail();
    }

    /// Whether no constraint is waiting to run.
    pub fn is_settled(&self) -> bool {
        self.heap.woken.is_empty() && self.solver.as_ref().is_none_or(|solver| solver.is_idle())
    }

    /// How many times a propagator has run in this query.
    pub fn propagations(&self) -> u64 {
        self.solver.as_ref().map_or(0, |solver| solver.total_runs)
    }

    #[inline]
    fn wake(&mut self, variable: Word, attributes: Attributes) -> bool {
        if Kind::from_bits(attributes.flags).is_some_and(|kind| !self.require(variable, kind)) {
            return false;
        }
        let mut next = attributes.records;
        while let Some(record) = Record::read(&self.heap, &mut next) {
            let holds = match record {
                Record::Disequality { left, right, .. } => self.differ(left, right),
                Record::Absence { part, part_type, whole, whole_type } => {
                    self.exclude(part, part_type, whole, whole_type)
                }
                Record::Hidden { constant } => self.hide(constant, variable),
                Record::Waiting { goal, pending } => {
                    self.wake_goal(goal, pending);
                    true
                }
                Record::Lazy { goal } => {
                    self.wake_goal(goal, Word::NONE);
                    true
                }
                Record::Domain { .. } => self.wake_domain(variable, record),
                Record::Propagator { constraint, is_eager } => {
                    self.touch([constraint, Word::NIL]);
                    self.wake_propagator(variable, constraint, is_eager)
                }
                Record::Mention(terms) => {
                    self.touch(terms);
                    true
                }
                Record::Disequalities { .. } | Record::Doubt { .. } => true,
            };
            if !holds {
                return false;
            }
        }
        true
    }

    /// Sets the attributes of an unbound variable, and returns the variable that now stands for it.
    #[inline]
    fn constrain(&mut self, variable: Word, mut attributes: Attributes) -> Word {
        if attributes.flags & Attributes::LAZY != 0 {
            attributes.flags &= !Attributes::LAZY;
            self.wake_lazy_goals(attributes.records);
        }
        self.touch([variable, Word::NIL]);
        self.heap.set_attributes(variable, attributes)
    }

    /// Makes `record` wake when the unbound `variable` is bound.
    #[inline]
    fn watch(&mut self, variable: Word, record: Record) {
        let Attributes { mut flags, mut records } = self.heap.attributes(variable);
        let domain =
            (flags & Attributes::DOMAIN != 0).then(|| Record::read(&self.heap, &mut records));
        records = record.write(&mut self.heap, records);
        if let Some(Some(domain)) = domain {
            records = domain.write(&mut self.heap, records);
        }
        if let Record::Propagator { is_eager: true, .. } = record {
            flags |= Attributes::EAGER;
        }
        self.constrain(variable, Attributes { flags, records });
    }

    /// The records of an unbound variable, newest first.
    pub fn records(&self, variable: Word) -> impl Iterator<Item = Record> {
        Record::list(&self.heap, self.heap.attributes(variable).records, 0)
    }

    fn records_from_oldest(&self, variable: Word) -> Vec<Record> {
        let mut records = Vec::new();
        for record in self.records(variable) {
            records.push(record);
        }
        records.reverse();
        records
    }

    pub fn oblige(&mut self, record: Record) {
        let older = self.heap.registers.obligations;
        self.heap.registers.obligations = record.write(&mut self.heap, older);
    }

    /// The obligations that are newer than `since`, newest first.
    pub fn obligations(&self, since: u32) -> impl Iterator<Item = Record> {
        Record::list(&self.heap, self.heap.registers.obligations, since)
    }

    /// Stops the query with `error`. Returns `false`, for the failure that must follow.
    #[cold]
    pub fn raise(&mut self, error: Error) -> bool {
        self.fault.get_or_insert(error);
        self.heap.call_attention();
        false
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.solver.as_ref().map_or(0, |solver| solver.bytes())
    }
}
