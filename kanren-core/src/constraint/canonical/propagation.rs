//! Asks the solver what facts imply of domains, on variables that are then thrown away.

use super::fact::Fact;
use super::sum::Sense;
use super::system::System;
use super::writing::propagator;
use crate::collecting::CollectVec;
use crate::constraint::Store;
use crate::constraint::numeric::{INFINITY, Ranges};
use crate::word::Word;

impl System {
    /// The domain of each variable, or every integer for one that has none.
    pub fn domains(&self) -> Vec<Ranges> {
        let all = || Ranges::between(-INFINITY, INFINITY);
        self.variables
            .iter()
            .map(|variable| variable.domain.clone().unwrap_or_else(all))
            .collect_vec()
    }

    pub fn propagate(&mut self, store: &mut Store) -> Option<()> {
        let can_narrow =
            |fact: &Fact| fact.is_numeric() && !matches!(fact, Fact::Linear((Sense::NonZero, _)));
        if self.facts.iter().any(can_narrow)
            && let Some(narrowed) = self.propagated(store, &self.facts, &self.domains())
        {
            for (variable, narrowed) in self.variables.iter_mut().zip(narrowed) {
                variable.domain = variable.domain.as_ref().map(|_| narrowed);
            }
        }
        self.tidy()
    }

    /// What the numeric `facts` leave of `domains`, unless the solver fails or fuel is short.
    pub fn propagated(
        &self,
        store: &mut Store,
        facts: &[Fact],
        domains: &[Ranges],
    ) -> Option<Vec<Ranges>> {
        if !self.fuel.spend(facts.len() + domains.len()) {
            return None;
        }
        let runs = store.propagations();
        let fault = store.fault.take();
        let mark = store.heap.mark();
        let narrowed = post_and_settle(store, facts, domains);
        store.stop_propagating();
        store.heap.undo(&mark);
        // An overflow here is no fault of the program.
        let has_overflowed = std::mem::replace(&mut store.fault, fault).is_some();
        self.fuel.spend(usize::try_from(store.propagations() - runs).unwrap_or(usize::MAX));
        narrowed.filter(|_| !has_overflowed)
    }
}

fn post_and_settle(store: &mut Store, facts: &[Fact], domains: &[Ranges]) -> Option<Vec<Ranges>> {
    let words: Vec<Word> = domains.iter().map(|_| store.solver().intermediate()).collect_vec();
    for (&word, domain) in words.iter().zip(domains) {
        store.solver().restrict(word, domain).then_some(())?;
    }
    for fact in facts.iter().filter(|fact| fact.is_numeric()) {
        let constraint = propagator(&mut store.heap, fact, &words)?;
        store.solver().repost(constraint);
    }
    store.settle().then(|| words.iter().map(|&word| store.solver().ranges(word)).collect_vec())
}
