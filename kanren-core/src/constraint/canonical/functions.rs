//! Simplifies products, quotients, remainders, `abs`, `min` and `max`.

use super::fact::{Fact, Term, difference, sum_of};
use super::sum::{Sense, Sum};
use super::system::System;
use crate::constraint::Store;
use crate::constraint::numeric::{INFINITY, Operator, Ranges};

impl System {
    /// Puts an equation in place of each function whose result the other facts give.
    pub fn linearise_functions(&mut self) -> Option<()> {
        loop {
            let mut has_changed = false;
            for index in 0..self.facts.len() {
                let fact = std::mem::replace(&mut self.facts[index], Fact::TRUE);
                let equation = match &fact {
                    Fact::Function(operator, terms) => self
                        .shared_result(*operator, terms)
                        .or_else(|| self.linear(*operator, terms)),
                    _ => None,
                };
                has_changed |= equation.is_some();
                self.facts[index] = equation.map_or(fact, |sum| Fact::linear(Sense::Zero, sum));
            }
            if !has_changed {
                return Some(());
            }
            self.tidy()?;
        }
    }

    /// The equation for a result that follows from another function of the same operand.
    fn shared_result(&self, operator: Operator, [left, right, result]: &[Term; 3]) -> Option<Sum> {
        self.facts.iter().find_map(|fact| {
            let Fact::Function(other, [other_left, other_right, known]) = fact else { return None };
            match (right, other_right, known) {
                _ if *other != operator || other_left != left => None,
                _ if other_right == right => difference(result, known),
                (&Term::Integer(divisor), &Term::Integer(multiple), &Term::Integer(remainder))
                    if operator == Operator::Rem && multiple.checked_rem(divisor) == Some(0) =>
                {
                    difference(result, &Term::Integer(remainder % divisor))
                }
                _ => None,
            }
        })
    }

    /// The equation for a function that is linear wherever the other facts hold.
    fn linear(&self, operator: Operator, [left, right, result]: &[Term; 3]) -> Option<Sum> {
        let is_at_most = |low, high| difference(low, high).is_some_and(|sum| self.implies(&sum));
        let is_below = |low, high| {
            difference(low, high).and_then(|sum| sum.plus(1)).is_some_and(|sum| self.implies(&sum))
        };
        let zero = &Term::Integer(0);
        let (factor, operand) = match (operator, right) {
            (Operator::Mul, &Term::Integer(factor))
            | (Operator::Div, &Term::Integer(factor @ (1 | -1))) => (factor, left),
            (Operator::Abs, _) if is_at_most(zero, left) => (1, left),
            (Operator::Abs, _) if is_at_most(left, zero) => (-1, left),
            (Operator::Min, _) if is_at_most(left, right) || is_below(result, right) => (1, left),
            (Operator::Min, _) if is_at_most(right, left) || is_below(result, left) => (1, right),
            (Operator::Max, _) if is_at_most(left, right) || is_below(left, result) => (1, right),
            (Operator::Max, _) if is_at_most(right, left) || is_below(right, result) => (1, left),
            _ => return None,
        };
        sum_of([(factor, operand), (-1, result)])
    }

    /// Drops each function that has a result for all its operands, if any such result will do.
    pub fn drop_free_functions(&mut self, store: &mut Store) {
        loop {
            let count = self.facts.len();
            self.drop_each(&mut |rest, fact| rest.is_free_function(store, fact).unwrap_or(false));
            if count == self.facts.len() {
                return;
            }
        }
    }

    fn is_free_function(&self, store: &mut Store, fact: &Fact) -> Option<bool> {
        let Fact::Function(operator, [left, right, result]) = fact else { return None };
        let allowed = match *result {
            Term::Integer(value) => Ranges::between(value, value),
            Term::Variable(variable)
                if self.is_hidden(variable)
                    && fact.occurrences(variable) == 1
                    && self.facts_on(variable).next().is_none() =>
            {
                self.domain(variable)?.clone()
            }
            _ => return None,
        };
        let can_be_zero = match *right {
            Term::Variable(variable) => self.domain(variable)?.contains(0),
            _ => *right == Term::Integer(0),
        };
        if can_be_zero && matches!(operator, Operator::Div | Operator::Rem) {
            return None;
        }
        let mut domains = self.domains();
        let terms = [left.clone(), right.clone(), Term::Variable(domains.len())];
        domains.push(Ranges::between(-INFINITY, INFINITY));
        let results =
            self.propagated(store, &[Fact::Function(*operator, terms)], &domains)?.pop()?;
        Some(results.is_within(&allowed))
    }
}
