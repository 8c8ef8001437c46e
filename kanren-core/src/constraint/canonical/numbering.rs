//! Numbers the hidden variables by what is said of them, and not by when they were made.
//!
//! Variables that cannot be told apart yet share a rank. Each round splits a rank by the facts on its
//! variables, written with ranks in place of variables.

use super::fact::{Fact, Term};
use super::system::{Role, System};
use crate::collecting::CollectVec;
use crate::sorting::{self, sorted_indices};

impl System {
    /// Also forgets the variables that the row has no more use for.
    pub fn renumber(&mut self) -> Option<()> {
        let mut is_mentioned = vec![false; self.variables.len()];
        self.facts
            .iter()
            .for_each(|fact| fact.visit(&mut |variable| is_mentioned[variable] = true));
        let mut order: Vec<usize> = (0..self.variables.len())
            .filter(|&at| is_mentioned[at] || self.variables[at].role < Role::Hidden)
            .collect_vec();
        self.reorder(&order)?;
        let ranks = self.ranks();
        order = sorted_indices(ranks.len(), &|left, right| ranks[left].cmp(&ranks[right]));
        self.reorder(&order)
    }

    /// Keeps only the variables in `order`.
    fn reorder(&mut self, order: &[usize]) -> Option<()> {
        if order.iter().copied().eq(0..self.variables.len()) {
            return Some(());
        }
        let mut numbers = vec![0; self.variables.len()];
        order.iter().enumerate().for_each(|(number, &variable)| numbers[variable] = number);
        self.variables =
            order.iter().map(|&variable| self.variables[variable].clone()).collect_vec();
        for fact in &mut self.facts {
            *fact = fact.map(&|variable| Term::Variable(numbers[variable]))?;
        }
        sorting::sort(&mut self.facts);
        Some(())
    }

    /// For each variable, how many are sure to come before it.
    fn ranks(&self) -> Vec<usize> {
        let keys = self.variables.iter().enumerate().map(|(number, variable)| {
            let place = if variable.role == Role::Shown { number } else { 0 };
            (variable.role, place, variable.domain.as_ref().map(|domain| &domain.0))
        });
        let mut ranks = ranks_of(&keys.collect_vec());
        // The form of a linear fact depends on the numbering, so those have the last word.
        self.refine(&mut ranks, &|fact| fact.as_linear().is_none());
        loop {
            self.refine(&mut ranks, &|_| true);
            let tied = (0..ranks.len()).filter(|&variable| is_tied(&ranks, variable));
            let Some(first) = tied.min_by_key(|&variable| ranks[variable]) else { return ranks };
            let keys = ranks.iter().enumerate().map(|(variable, &rank)| (rank, variable != first));
            ranks = ranks_of(&keys.collect_vec());
        }
    }

    fn refine(&self, ranks: &mut Vec<usize>, counts: &dyn Fn(&Fact) -> bool) {
        while self.fuel.spend(self.facts.len() + ranks.len()) {
            let description = |subject: usize| {
                let name =
                    |at: usize| Term::Variable(if at == subject { ranks.len() } else { ranks[at] });
                let mut facts = Vec::new();
                if is_tied(ranks, subject) {
                    let own = self.facts_on(subject).filter(|fact| counts(fact));
                    facts.extend(own.filter_map(|fact| fact.map(&name)));
                    sorting::sort(&mut facts);
                }
                (ranks[subject], facts)
            };
            let refined = ranks_of(&(0..ranks.len()).map(description).collect_vec());
            if std::mem::replace(ranks, refined) == *ranks {
                return;
            }
        }
    }
}

fn is_tied(ranks: &[usize], variable: usize) -> bool {
    ranks.iter().filter(|&&rank| rank == ranks[variable]).count() > 1
}

/// For each key, how many are less.
fn ranks_of<Key: Ord>(keys: &[Key]) -> Vec<usize> {
    let order = sorted_indices(keys.len(), &|left, right| keys[left].cmp(&keys[right]));
    keys.iter().map(|key| order.partition_point(|&other| keys[other] < *key)).collect_vec()
}
