//! Gives the linear facts one form: equations solved, and the others sharp and independent.

use super::fact::{Fact, Term};
use super::sum::{Sense, Sum};
use super::system::System;
use crate::collecting::CollectVec;
use crate::sorting;

impl System {
    fn equations(&self) -> impl Iterator<Item = (usize, &Sum)> {
        self.facts.iter().enumerate().filter_map(|(index, fact)| match fact {
            Fact::Linear((Sense::Zero, sum)) => Some((index, sum)),
            _ => None,
        })
    }

    /// Gaussian elimination: the last variable of each equation leaves the other linear facts.
    pub fn solve_equations(&mut self) -> Option<()> {
        for variable in (0..self.variables.len()).rev() {
            let is_last = |sum: &Sum| sum.terms.last().is_some_and(|term| term.0 == variable);
            let Some((own, equation)) = self.equations().find(|(_, sum)| is_last(sum)) else {
                continue;
            };
            let equation = equation.clone();
            for (index, fact) in self.facts.iter_mut().enumerate() {
                if let Fact::Linear((sense, sum)) = fact
                    && index != own
                    && sum.coefficient(variable) != 0
                    && self.fuel.spend(sum.terms.len() + equation.terms.len())
                    && let Some(sum) = sum.cancel(variable, &equation)
                {
                    *fact = Fact::linear(*sense, sum);
                }
            }
        }
        self.tidy()?;
        self.equate_twins();
        self.tidy()?;
        self.share_gaps()?;
        self.tidy()
    }

    /// Two variables that equal the same sum are equal.
    fn equate_twins(&mut self) {
        let definition = |sum: &Sum| {
            let (last, rest) = sum.terms.split_last()?;
            Some(((rest.to_vec(), last.1, sum.constant), last.0))
        };
        let mut definitions = self.equations().filter_map(|(_, sum)| definition(sum)).collect_vec();
        sorting::sort(&mut definitions);
        for pair in definitions.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let twins = [pair[0].1, pair[1].1].map(Term::Variable);
            self.facts.extend(self.compared(Sense::Zero, &twins));
        }
    }

    /// The solver passes only bounds across `x == y + 1`, so a gap could be on either side.
    fn share_gaps(&mut self) -> Option<()> {
        let equations: Vec<Sum> = self.equations().map(|(_, sum)| sum.clone()).collect_vec();
        for equation in &equations {
            for &(variable, _) in &equation.terms {
                if let Some(roots) = equation.roots(variable, |other| self.domain(other)) {
                    self.restrict(variable, &roots)?;
                }
            }
        }
        Some(())
    }

    /// `x != y` beside `x <= y` is `x < y`, and `x <= y` beside `y <= x` is `x == y`.
    pub fn sharpen(&mut self) -> Option<()> {
        for index in 0..self.facts.len() {
            let sharper = match &self.facts[index] {
                Fact::Linear((Sense::NonZero, sum)) => [sum.clone(), sum.negated()]
                    .into_iter()
                    .find(|side| self.implies(side))
                    .and_then(|side| Some(Fact::linear(Sense::NonPositive, side.plus(1)?))),
                Fact::Linear((Sense::NonPositive, sum)) if self.implies(&sum.negated()) => {
                    Some(Fact::linear(Sense::Zero, sum.clone()))
                }
                _ => None,
            };
            if let Some(sharper) = sharper {
                self.facts[index] = sharper;
            }
        }
        self.tidy()
    }

    pub fn drop_implied_linear(&mut self) {
        // Of facts that imply each other, the simplest stay.
        let weight = |fact: &Fact| {
            let terms = fact.as_linear().map_or(&[][..], |linear| &linear.1.terms);
            terms.iter().fold(0_i128, |total, term| total.saturating_add(term.1.abs()))
        };
        sorting::sort_by_key(&mut self.facts, weight);
        self.drop_each(&mut |rest, fact| match fact {
            Fact::Linear((Sense::NonPositive, sum)) => rest.implies(sum),
            Fact::Linear((Sense::NonZero, sum)) => rest.keeps_from_zero(sum),
            _ => false,
        });
        sorting::sort(&mut self.facts);
    }

    fn keeps_from_zero(&self, sum: &Sum) -> bool {
        let misses_domain = |&(variable, _): &(usize, i128)| {
            let roots = sum.roots(variable, |other| self.domain(other));
            roots.zip(self.domain(variable)).is_some_and(|(roots, own)| !roots.meets(own))
        };
        let is_listed = |pair: [usize; 2]| {
            self.facts.iter().any(|fact| {
                matches!(fact, Fact::AllDifferent(_)) && pair.iter().all(|&one| fact.mentions(one))
            })
        };
        sum.terms.first().is_some_and(misses_domain)
            || sum.as_difference().is_some_and(is_listed)
            || self.refutes(vec![(Sense::Zero, sum.clone())])
    }
}
