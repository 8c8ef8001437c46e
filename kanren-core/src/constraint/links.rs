//! Finds which variables a test or an optimisation has to do with: those that it has constrained,
//! and those that constraints link to them.

use super::{Record, Store};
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
    pub fn add(&mut self, store: &Store, term: Word) {
        let mut next = self.variables.len();
        self.reach(store, term);
        while let Some(&variable) = self.variables.get(next) {
            next += 1;
            for record in store.records(variable) {
                if !matches!(record, Record::Domain { .. }) {
                    self.follow(store, record);
                }
            }
        }
    }

    /// Adds what the obligations newer than `since` are about.
    pub fn add_obligations(&mut self, store: &Store, since: u32) {
        for record in store.obligations(since) {
            self.has_exclusion |= record.excludes();
            for term in record.terms() {
                self.add(store, term);
            }
        }
    }

    /// Whether some variable of `term` is in the set.
    pub fn meets(&self, store: &Store, term: Word) -> bool {
        store.heap.reader().variables(term).any(|variable| self.seen.contains(&variable))
    }

    fn follow(&mut self, store: &Store, record: Record) {
        self.has_exclusion |= record.excludes();
        for term in record.terms() {
            self.reach(store, term);
        }
    }

    fn reach(&mut self, store: &Store, term: Word) {
        let term = store.heap.walk(term);
        if term.is_ground() || (term.is_compound() && !self.seen.insert(term)) {
            return;
        }
        for variable in store.heap.reader().variables(term) {
            if !store.heap.is_outer(variable) && self.seen.insert(variable) {
                self.variables.push(variable);
            }
        }
    }
}

impl Record {
    /// The terms that it links. For a domain, this holds only among the obligations.
    pub fn terms(self) -> [Word; 2] {
        match self {
            Record::Disequality { left, right, .. } => [left, right],
            Record::Absence { part, whole, .. } => [part, whole],
            Record::Mention(terms) => terms,
            Record::Domain { words: [term, _], .. }
            | Record::Propagator { constraint: term, .. }
            | Record::Disequalities { described: term } => [term, Word::NIL],
            _ => [Word::NIL; 2],
        }
    }

    pub fn excludes(self) -> bool {
        use Record::{Absence, Disequalities, Disequality};
        matches!(self, Disequality { .. } | Disequalities { .. } | Absence { .. })
    }
}

impl Store {
    /// The constraints on `terms` may have become harder to satisfy.
    #[inline(always)]
    pub(super) fn touch(&mut self, terms: [Word; 2]) {
        if self.heap.registers.is_testing {
            self.oblige(Record::Mention(terms));
        }
    }

    /// Links each variable of a disequality between compounds to the others, since it watches only
    /// one of them.
    pub(super) fn link_disequality(&mut self, left: Word, right: Word) {
        let bindings = self.heap.unifier(left, right).unwrap_or_default();
        if matches!(bindings[..], [[_, value]] if value.is_ground()) {
            return;
        }
        for &term in bindings.as_flattened() {
            for variable in self.heap.reader().all_variables(term) {
                let variable = self.heap.walk(variable);
                if !self.heap.is_outer(variable) {
                    self.watch(variable, Record::Mention([left, right]));
                }
            }
        }
    }

    /// The list of the variables that are in doubt, if that is newer than `since`.
    #[inline]
    pub fn doubt(&self, since: u32) -> Option<Word> {
        match self.obligations(since).next()? {
            Record::Doubt { variables } => Some(variables),
            _ => None,
        }
    }
}
