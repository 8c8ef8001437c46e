//! Drops a copy of some facts that differs from another only in its hidden variables.
//!
//! If hidden variables can take the values of others in such a way that every fact becomes one that
//! is already there, then the facts on a variable whose value nobody takes say nothing new.

use super::fact::{Fact, Term};
use super::system::System;
use crate::collecting::CollectVec;

/// Bounds the depth of the search.
const MOST_MOVED: usize = 64;
/// The most stand-ins that are tried in order to drop one variable.
const MOST_TRIES: usize = 512;

struct Folding<'a> {
    system: &'a System,
    dropped: usize,
    /// The variable whose value each takes, once that is settled.
    stand_ins: Vec<Option<usize>>,
    tries: usize,
}

impl System {
    /// The facts must be sorted.
    pub fn fold_copies(&mut self) {
        for dropped in self.hidden().into_iter().rev() {
            let fixed = |variable| (!self.is_hidden(variable)).then_some(variable);
            let stand_ins = (0..self.variables.len()).map(fixed).collect_vec();
            let mut folding = Folding { system: self, dropped, stand_ins, tries: 0 };
            if self.facts_on(dropped).next().is_some() && folding.place(dropped, 0) {
                self.facts.retain(|fact| !fact.mentions(dropped));
            }
        }
    }

    /// Whether `variable` could take any value that `other` can.
    fn can_follow(&self, variable: usize, other: usize) -> bool {
        match (self.domain(variable), self.domain(other)) {
            (Some(own), Some(others)) => others.is_within(own),
            (None, None) => self.variables[variable].of == self.variables[other].of,
            _ => false,
        }
    }
}

impl Folding<'_> {
    /// Whether some stand-in for `variable` leads to a folding.
    fn place(&mut self, variable: usize, depth: usize) -> bool {
        let system = self.system;
        let others = (0..system.variables.len()).filter(|&other| other != variable);
        for stand_in in std::iter::once(variable).chain(others) {
            if stand_in == self.dropped || !system.can_follow(variable, stand_in) {
                continue;
            }
            self.tries += 1;
            if self.tries > MOST_TRIES || !system.fuel.spend(1 + system.facts.len() / 8) {
                break;
            }
            self.stand_ins[variable] = Some(stand_in);
            if system.facts_on(variable).all(|fact| self.may_be_kept(fact))
                && self.next().is_none_or(|next| depth < MOST_MOVED && self.place(next, depth + 1))
            {
                return true;
            }
        }
        self.stand_ins[variable] = None;
        false
    }

    /// Whether the image of `fact` is among the facts, or is not settled yet.
    fn may_be_kept(&self, fact: &Fact) -> bool {
        let stand_in =
            |variable: usize| Term::Variable(self.stand_ins[variable].unwrap_or(variable));
        fact.variables().iter().any(|&variable| self.stand_ins[variable].is_none())
            || fact
                .map(&stand_in)
                .is_some_and(|image| self.system.facts.binary_search(&image).is_ok())
    }

    /// An unsettled variable of a fact that has moved: of the one that is nearest to being checked.
    fn next(&self) -> Option<usize> {
        let has_moved = |&at: &usize| self.stand_ins[at].is_some_and(|stand_in| stand_in != at);
        let moved =
            self.system.facts.iter().map(Fact::variables).filter(|all| all.iter().any(has_moved));
        let unsettled = moved.map(|mut variables| {
            variables.retain(|&variable| self.stand_ins[variable].is_none());
            variables
        });
        unsettled.filter(|left| !left.is_empty()).min_by_key(Vec::len).map(|left| left[0])
    }
}
