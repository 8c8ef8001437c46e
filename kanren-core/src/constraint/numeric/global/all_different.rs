//! No two terms are equal.
//!
//! It removes only the values that terms have taken, since what it removed beyond those would change
//! the order of first-fail labelling. But it fails if no matching gives each variable a value of its
//! own. That is looked at when it is posted, when a domain is stated, and when labelling backtracks.

use super::matching;
use crate::collecting::CollectVec;
use crate::constraint::numeric::records::Arithmetic;
use crate::constraint::numeric::{Domain, Rule, Solver};
use crate::constraint::watching::records;
use crate::word::Word;
use rustc_hash::FxHashSet;

impl Solver<'_> {
    /// The terms must have their domains.
    pub fn post_all_different(&mut self, terms: &[Word]) {
        let list = self.heap.list(terms);
        self.post(Rule::AllDifferent, &[list]);
    }

    pub(in crate::constraint::numeric) fn propagate_all_different(
        &mut self,
        constraint: Word,
    ) -> bool {
        let mut variables = FxHashSet::default();
        let terms = self.heap.items(self.heap.cell(constraint.cell())).unwrap_or_default();
        terms.iter().all(|&term| {
            if term.is_variable() {
                variables.insert(term)
            } else {
                self.spread_value(constraint, term)
            }
        }) && self.has_matching(constraint)
    }

    /// One term of an all-different constraint is `value`, so no other can be.
    pub(in crate::constraint::numeric) fn spread_value(
        &mut self,
        constraint: Word,
        value: Word,
    ) -> bool {
        let Some(value) = self.value(value) else { return false };
        let mut list = self.heap.cell(constraint.cell());
        let mut holders = 0;
        let mut length = 0;
        while list.is_compound() {
            let [term, rest] = self.heap.cells(list.cell());
            let (term, domain) = Domain::resolve(self.heap, term);
            if !term.is_variable() {
                holders += usize::from(self.value(term) == Some(value));
            } else if !self.remove_resolved((term, domain), value) {
                return false;
            }
            list = rest;
            length += 1;
        }
        self.state.workspace().spend(length);
        holders == 1
    }

    /// Whether each all-different constraint on `term` still has a matching, unless `term` is known.
    #[inline]
    pub fn recheck_matchings(&mut self, term: Word) -> bool {
        !self.state.workspace().has_all_different || self.have_matchings(term)
    }

    fn have_matchings(&mut self, term: Word) -> bool {
        let variable = self.heap.walk(term);
        if !variable.is_variable() {
            return true;
        }
        let propagators = records(self.heap, variable).filter_map(|record| record.get());
        let constraints: Vec<Word> = propagators
            .map(|Arithmetic { constraint, .. }| constraint)
            .filter(|&constraint| Rule::of(constraint) == Rule::AllDifferent)
            .collect_vec();
        constraints.into_iter().all(|constraint| self.has_matching(constraint))
    }

    fn has_matching(&mut self, constraint: Word) -> bool {
        let mut domains = Vec::with_capacity(64);
        let mut list = self.heap.cell(constraint.cell());
        while list.is_compound() {
            let [term, rest] = self.heap.cells(list.cell());
            let domain = Domain::resolve(self.heap, term).1;
            domains.extend(domain.filter(|domain| !domain.is_saturated(self.heap)));
            list = rest;
        }
        let (exists, work) = matching::exists(self.heap, domains);
        self.state.workspace().spend(work);
        exists
    }
}
