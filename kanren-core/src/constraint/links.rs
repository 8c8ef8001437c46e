//! Finds which variables a test or an optimisation has to do with: those that it has constrained,
//! and those that constraints link to them.

use super::Store;
use super::collection::are_plainly_ground;
use super::interface::{Constraint, Unshown};
use super::record::Fields;
use super::watching::{obligations, oblige, records};
use crate::heap::Heap;
use crate::word::Word;
use rustc_hash::FxHashSet;

/// A set of unbound variables that no constraint leads out of.
#[derive(Default)]
pub(crate) struct Linked {
    /// In the order in which they were reached.
    pub variables: Vec<Word>,
    seen: FxHashSet<Word>,
    /// Whether a disequality or an absence is among the links.
    pub has_exclusion: bool,
}

impl Linked {
    /// Adds the variables of `term`, and those that they lead to.
    pub fn add(&mut self, heap: &Heap, term: Word) {
        let mut next = self.variables.len();
        self.reach(heap, term);
        while let Some(&variable) = self.variables.get(next) {
            next += 1;
            for record in records(heap, variable) {
                self.has_exclusion |= record.tag().excludes();
                for term in record.links() {
                    self.reach(heap, term);
                }
            }
        }
    }

    /// Adds what the obligations newer than `since` are about.
    pub fn add_obligations(&mut self, heap: &Heap, since: u32) {
        for record in obligations(heap, since) {
            self.has_exclusion |= record.tag().excludes();
            for term in record.links() {
                self.add(heap, term);
            }
        }
    }

    /// Whether some variable of `term` is in the set.
    pub fn meets(&self, heap: &Heap, term: Word) -> bool {
        heap.reader().variables(term).any(|variable| self.seen.contains(&variable))
    }

    fn reach(&mut self, heap: &Heap, term: Word) {
        let term = heap.walk(term);
        if term.is_ground() || (term.is_compound() && !self.seen.insert(term)) {
            return;
        }
        for variable in heap.reader().variables(term) {
            if !heap.is_outer(variable) && self.seen.insert(variable) {
                self.variables.push(variable);
            }
        }
    }
}

/// Among the obligations: a test has touched the constraints on these terms.
#[derive(Clone, Copy)]
pub(super) struct Touched([Word; 2]);

/// The constraints on `terms` may have become harder to satisfy.
#[inline(always)]
pub(super) fn touch(heap: &mut Heap, terms: [Word; 2]) {
    if heap.registers.is_testing {
        note_touch(heap, terms[0], terms[1]);
    }
}

#[inline(never)]
fn note_touch(heap: &mut Heap, first: Word, second: Word) {
    oblige(heap, Touched([first, second]));
}

impl Constraint for Touched {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        Fields::two(self.0)
    }

    fn unpack(fields: Fields) -> Touched {
        Touched(fields.words)
    }

    fn wake(self, _store: &mut Store, _term: Word) -> bool {
        true
    }

    fn links(self) -> [Word; 2] {
        self.0
    }

    fn is_spent(self, heap: &Heap) -> bool {
        are_plainly_ground(heap, self.links())
    }
}
