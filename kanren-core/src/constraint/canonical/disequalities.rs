//! Drops the disequalities that other facts imply, and draws what follows from them.

use super::fact::{Fact, Term, value_among};
use super::sum::Sense;
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::numeric::Ranges;
use crate::sorting;

impl System {
    /// In a type of two values, two terms that differ from a third are equal.
    pub fn equate_opposites(&mut self) -> Option<()> {
        while let Some((variable, term)) =
            (0..self.variables.len()).find_map(|variable| self.two_opposites(variable))
        {
            match term {
                Term::Variable(other) => self.merge(variable, other)?,
                Term::Other(constant) => self.bind(variable, constant)?,
                _ => return None,
            }
            self.tidy()?;
        }
        Some(())
    }

    fn two_opposites(&self, variable: usize) -> Option<(usize, Term)> {
        let opposite = |fact: &Fact| match fact {
            Fact::Disequality(pairs) if pairs.len() == 1 => {
                let own = pairs[0].iter().position(|term| term.variable() == Some(variable))?;
                Some(pairs[0][1 - own].clone())
            }
            _ => None,
        };
        (self.variables[variable].type_size == 2).then_some(())?;
        let mut opposites: Vec<Term> = self.facts.iter().filter_map(opposite).collect_vec();
        sorting::sort(&mut opposites);
        Some((opposites.first()?.variable()?, opposites.get(1)?.clone()))
    }

    pub fn drop_implied_disequalities(&mut self) {
        self.drop_each(&mut |rest, fact| match fact {
            Fact::Disequality(pairs) => rest.keeps_apart(pairs),
            _ => false,
        });
    }

    /// Whether the facts are sure to keep some of the solved `pairs` from being equal.
    pub fn keeps_apart(&self, pairs: &[[Term; 2]]) -> bool {
        let as_equation = |pair| self.compared(Sense::Zero, pair)?.as_linear().cloned();
        let equations = pairs.iter().filter_map(as_equation).collect_vec();
        let is_broken = |fact: &Fact| {
            let supposed = fact.map(&|variable| value_among(pairs, variable));
            supposed.and_then(|fact| fact.verdict()) == Some(false)
        };
        // Only its own repeat implies a disequality with a constant, and there may be many of those.
        let is_simple = matches!(pairs, [[_, value]] if value.variable().is_none());
        pairs.iter().any(|pair| self.is_pair_apart(pair))
            || (!equations.is_empty() && self.refutes(equations))
            || (!is_simple && self.fuel.spend(self.facts.len()) && self.facts.iter().any(is_broken))
    }

    fn is_pair_apart(&self, pair: &[Term; 2]) -> bool {
        let values = |term: &Term| match *term {
            Term::Integer(value) => Some(Ranges::between(value, value)),
            _ => self.domain(term.variable()?).cloned(),
        };
        match (values(&pair[0]), values(&pair[1])) {
            (Some(left), Some(right)) => !left.meets(&right),
            _ => {
                pair[0].variable().is_some_and(|at| self.orders_apart(pair, self.variables[at].of))
            }
        }
    }
}
