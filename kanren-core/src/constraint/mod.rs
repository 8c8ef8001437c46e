//! Goals that cannot be decided yet, kept on the variables that they wait for.
//!
//! A constraint is a record in the heap. Binding one of its variables wakes it, and
//! [`Store::settle`] then posts it again on what the variable has become. Each kind implements the
//! traits of [`interface`] in its own file, and has a line in [`registry`].

pub(crate) mod absence;
pub(crate) mod binding;
mod canonical;
mod collection;
pub(crate) mod disequality;
pub(crate) mod doubt;
pub(crate) mod finite;
pub(crate) mod hidden;
mod interface;
mod kind;
pub(crate) mod lazy;
mod links;
pub(crate) mod numeric;
mod order;
pub(crate) mod pending;
pub(crate) mod portable;
mod record;
mod registry;
mod scarce;
mod shown;
mod types;
pub(crate) mod waiting;
mod watching;

pub(crate) use collection::mark_records;
pub(crate) use interface::{Piece, Written};
pub use kind::Kind;
pub(crate) use links::Linked;
pub(crate) use shown::show;
pub(crate) use types::{TypeIndex, Typed, count_values};

use crate::error::Error;
use crate::heap::Heap;
use crate::word::{Attributes, Word};
use interface::Constraint;
use numeric::Solver;
use record::Record;
use types::Types;

/// The heap, with the means to constrain it.
pub(crate) struct Store {
    pub heap: Heap,
    pub types: Types,
    /// Where answers are copied before their size is known.
    pub answer_cells: Vec<Word>,
    /// What stops the query. The constraint that sets it also fails.
    pub fault: Option<Error>,
    // Only the module that defines each of these can see inside it.
    numeric: numeric::State,
    waiting: waiting::State,
    absence: absence::State,
    binding: binding::State,
}

impl Store {
    #[inline]
    pub fn new() -> Store {
        Store {
            heap: Heap::new(),
            types: Types::default(),
            answer_cells: Vec::new(),
            fault: None,
            numeric: numeric::State::default(),
            waiting: waiting::State::default(),
            absence: absence::State::default(),
            binding: binding::State::default(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solver(&mut self) -> Solver<'_> {
        Solver::new(&mut self.heap, &mut self.types, &mut self.fault, &mut self.numeric)
    }

    /// Runs constraints until none has more to say, and returns whether they all still hold.
    pub fn settle(&mut self) -> bool {
        loop {
            if let Some(holds) = self.settle_for_a_stint() {
                return holds;
            }
        }
    }

    /// [`Self::settle`], unless that takes long. It then leaves some propagators queued. How far it
    /// comes does not depend on what other branches have done.
    pub fn settle_for_a_stint(&mut self) -> Option<bool> {
        let start = self.numeric.work();
        let holds = loop {
            let holds = match self.heap.woken.pop() {
                Some((variable, attributes)) => self.wake(variable, attributes),
                None if self.numeric.is_stint_over(start) && !self.numeric.is_idle() => {
                    return None;
                }
                None => match self.numeric.next_propagator() {
                    Some(propagator) => self.solver().propagate(propagator),
                    None => break true,
                },
            };
            if !holds {
                break false;
            }
        };
        self.stop_propagating();
        Some(holds)
    }

    /// Moves the propagators that are queued into the branch, as two words.
    pub fn pause_propagation(&mut self) -> [Word; 2] {
        let (queued, runs) = self.numeric.pause();
        [self.heap.list(&queued), Word::small_integer(runs.into())]
    }

    pub fn resume_propagation(&mut self, [queued, runs]: [Word; 2]) {
        self.numeric.resume(runs.as_small_integer().unwrap_or(0) as u32);
        for constraint in self.heap.items(queued).unwrap_or_default() {
            self.solver().schedule(constraint);
        }
    }

    /// Whether propagators have worked for so long that the limits must be looked at.
    #[inline]
    pub fn take_due_check(&mut self) -> bool {
        self.numeric.take_due_check()
    }

    #[inline]
    fn wake(&mut self, variable: Word, attributes: Attributes) -> bool {
        let term = self.heap.walk(variable);
        if Kind::among(attributes).is_some_and(|kind| !kind.wake(self, term)) {
            return false;
        }
        let mut next = attributes.records;
        while next != Record::END {
            let (record, rest) = Record::split(&self.heap, next);
            if !record.wake(self, term) {
                if self.is_numeric() {
                    self.solver().blame_first_of(next);
                }
                return false;
            }
            next = rest;
        }
        true
    }

    /// Drops the propagators that are queued, as the branch has failed or is at a fixpoint.
    #[inline]
    pub fn stop_propagating(&mut self) {
        self.numeric.stop();
    }

    /// Drops the constraints and goals that have woken, as the branch is about to fail.
    pub fn forget_pending(&mut self) {
        self.heap.woken.clear();
        self.heap.ready.clear();
        self.stop_propagating();
        self.heap.pass_over_trail();
    }

    /// Whether no constraint is waiting to run.
    pub fn is_settled(&self) -> bool {
        self.heap.woken.is_empty() && self.numeric.is_idle()
    }

    /// Whether the query has had a domain or an arithmetic constraint.
    pub fn is_numeric(&self) -> bool {
        self.numeric.is_in_use()
    }

    /// How many times a propagator has run in this query.
    pub fn propagations(&self) -> u64 {
        self.numeric.total_runs()
    }

    /// Whether a private word may be the number of a propagator, and not of a type.
    pub fn has_custom_propagators(&self) -> bool {
        self.numeric.has_custom()
    }

    /// Stops the query with `error`. Returns `false`, for the failure that must follow.
    #[cold]
    pub fn raise(&mut self, error: Error) -> bool {
        raise(&mut self.heap, &mut self.fault, error)
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() + self.numeric.bytes() + self.absence.bytes()
    }
}

/// The first error is the one that the query reports.
#[cold]
fn raise(heap: &mut Heap, fault: &mut Option<Error>, error: Error) -> bool {
    fault.get_or_insert(error);
    heap.call_attention();
    false
}
