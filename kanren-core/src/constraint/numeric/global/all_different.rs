//! No two terms are equal.
//!
//! It removes only the values that terms have taken, since what it removed beyond those would change
//! the order of first-fail labelling. But it fails if no matching gives each variable a value of its
//! own. That is looked at when it is posted, when a domain is stated, and when labelling backtracks.

use crate::constraint::numeric::records::Arithmetic;
use crate::constraint::numeric::{Domain, Ranges, Rule, Solver};
use crate::constraint::watching::records;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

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

    /// Whether each all-different constraint on `term` still has a matching.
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
            .collect();
        constraints.into_iter().all(|constraint| self.has_matching(constraint))
    }

    fn has_matching(&mut self, constraint: Word) -> bool {
        let mut domains = Vec::new();
        let mut list = self.heap.cell(constraint.cell());
        while list.is_compound() {
            let [term, rest] = self.heap.cells(list.cell());
            let domain = Domain::resolve(self.heap, term).1;
            domains.extend(domain.map(|domain| (domain.size(self.heap), domain)));
            list = rest;
        }
        self.state.workspace().spend(domains.len());
        // A variable with more values than it has rivals can be given one last.
        domains.sort_unstable_by_key(|&(size, _)| size);
        while domains.last().is_some_and(|&(size, _)| size >= domains.len() as u128) {
            domains.pop();
        }
        let choices: Vec<Ranges> = domains.iter().map(|(_, it)| it.ranges(self.heap)).collect();
        let mut matching = Matching::new(&choices);
        let is_whole = (0..choices.len()).all(|variable| matching.extend(variable));
        self.state.workspace().spend(matching.work);
        is_whole
    }
}

/// Gives variables, by their positions, values of their own.
struct Matching<'a> {
    choices: &'a [Ranges],
    values: Vec<Option<i128>>,
    holders: FxHashMap<i128, usize>,
    work: usize,
}

impl<'a> Matching<'a> {
    /// Past this much work it is taken to exist, so that one step stays short.
    const MOST_WORK: usize = 1 << 20;

    fn new(choices: &'a [Ranges]) -> Self {
        let values = vec![None; choices.len()];
        Matching { choices, values, holders: FxHashMap::default(), work: 0 }
    }

    /// Finds a value for `first`, by the shortest chain of variables that each give up theirs.
    fn extend(&mut self, first: usize) -> bool {
        let mut displaced_by = FxHashMap::default();
        let mut pending = VecDeque::from([first]);
        while let Some(variable) = pending.pop_front() {
            if self.work > Self::MOST_WORK {
                return true;
            }
            let mut taken = 0;
            let choices = &self.choices[variable];
            let free = choices.values().find(|value| {
                taken += 1;
                !self.holders.contains_key(value)
            });
            self.work += taken;
            if let Some(free) = free {
                self.pass_along(variable, free, &displaced_by);
                return true;
            }
            for value in choices.values() {
                let holder = self.holders[&value];
                displaced_by.entry(holder).or_insert_with(|| {
                    pending.push_back(holder);
                    variable
                });
            }
        }
        false
    }

    fn pass_along(
        &mut self,
        mut variable: usize,
        mut value: i128,
        displaced_by: &FxHashMap<usize, usize>,
    ) {
        loop {
            self.holders.insert(value, variable);
            let Some(given_up) = self.values[variable].replace(value) else { return };
            value = given_up;
            variable = displaced_by[&variable];
        }
    }
}
