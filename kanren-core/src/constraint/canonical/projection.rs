//! Finds what linear constraints imply, by Fourier-Motzkin elimination.
//!
//! Each step keeps only consequences of the constraints. So it is always safe to leave one out, which
//! is what happens to those that overflow or are too many.

use super::fact::{Fact, difference, sum_of};
use super::sum::{Linear, Sense, Sum};
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::numeric::{Operator, Ranges};
use crate::sorting;

const MOST_CONSTRAINTS: usize = 256;

type Bounds = (i128, i128);

impl System {
    /// Whether the facts are sure to rule out that the `assumed` constraints all hold.
    pub fn refutes(&self, assumed: Vec<Linear>) -> bool {
        self.project(assumed, None).is_none()
    }

    /// Whether the facts are sure to keep `sum` at or below zero.
    pub fn implies(&self, sum: &Sum) -> bool {
        sum.negated().plus(1).is_some_and(|above| self.refutes(vec![(Sense::NonPositive, above)]))
    }

    /// Narrows each domain to the bounds that the linear facts give it together.
    pub fn project_domains(&mut self) -> Option<()> {
        for variable in 0..self.variables.len() {
            if self.facts_on(variable).filter_map(Fact::as_linear).any(is_convex) {
                let (min, max) = self.project(Vec::new(), Some(variable))?[variable];
                self.restrict(variable, &Ranges::between(min, max))?;
            }
        }
        Some(())
    }

    /// Bounds for the variables, after eliminating all but `kept`. `None` means no solution.
    fn project(&self, mut constraints: Vec<Linear>, kept: Option<usize>) -> Option<Vec<Bounds>> {
        let mut bounds = (0..self.variables.len()).map(|each| self.bounds(each)).collect_vec();
        self.facts.iter().for_each(|fact| add_consequences(fact, &mut constraints));
        while self.fuel.spend(1 + constraints.len()) {
            constraints = strongest(constraints, &mut bounds)?;
            let Some(variable) = cheapest(&constraints, kept, bounds.len()) else { break };
            let own_bounds = Sum::of_bounds(variable, bounds[variable]);
            constraints.extend(own_bounds.map(|sum| (Sense::NonPositive, sum)));
            constraints = without(variable, constraints);
        }
        Some(bounds)
    }
}

fn is_convex(linear: &Linear) -> bool {
    linear.0 != Sense::NonZero
}

fn add_consequences(fact: &Fact, constraints: &mut Vec<Linear>) {
    let sums = match fact {
        Fact::Linear(linear) if is_convex(linear) => return constraints.push(linear.clone()),
        Fact::Function(Operator::Min, [left, right, least]) => {
            [difference(least, left), difference(least, right)]
        }
        Fact::Function(Operator::Max, [left, right, most]) => {
            [difference(left, most), difference(right, most)]
        }
        Fact::Function(Operator::Abs, [operand, _, magnitude]) => {
            [1, -1].map(|sign| sum_of([(sign, operand), (-1, magnitude)]))
        }
        _ => return,
    };
    constraints.extend(sums.into_iter().flatten().map(|sum| (Sense::NonPositive, sum)));
}

/// Moves those on one variable into `bounds`, and keeps the tightest of parallel inequalities.
fn strongest(constraints: Vec<Linear>, bounds: &mut [Bounds]) -> Option<Vec<Linear>> {
    let mut kept = Vec::new();
    for (sense, sum) in constraints {
        let (sense, sum) = sum.reduced(sense);
        if let Some(holds) = sum.verdict(sense) {
            holds.then_some(())?;
        } else if let Some((variable, allowed)) = sum.as_domain(sense) {
            let (min, max) = bounds[variable];
            bounds[variable] = allowed.intersection(&Ranges::between(min, max)).bounds()?;
        } else {
            kept.push((sense, sum));
        }
    }
    sorting::sort(&mut kept);
    kept.reverse();
    kept.dedup_by(|next, first| next.0 == Sense::NonPositive && next.1.terms == first.1.terms);
    kept.reverse();
    kept.truncate(MOST_CONSTRAINTS);
    Some(kept)
}

/// The variable whose elimination makes the fewest constraints.
fn cheapest(constraints: &[Linear], kept: Option<usize>, count: usize) -> Option<usize> {
    let is_free = |variable: &usize| Some(*variable) != kept;
    if let Some((_, equation)) = constraints.iter().find(|linear| linear.0 == Sense::Zero) {
        let terms = equation.terms.iter().filter(|term| is_free(&term.0));
        return terms.min_by_key(|term| term.1.abs()).map(|term| term.0);
    }
    let mut sides = vec![[0_usize; 2]; count];
    for &(variable, coefficient) in constraints.iter().flat_map(|linear| &linear.1.terms) {
        sides[variable][usize::from(coefficient > 0)] += 1;
    }
    let mentioned = (0..count).filter(is_free).filter(|&variable| sides[variable] != [0; 2]);
    mentioned.min_by_key(|&variable| sides[variable][0] * sides[variable][1])
}

fn without(variable: usize, constraints: Vec<Linear>) -> Vec<Linear> {
    let (own, mut rest): (Vec<_>, Vec<_>) =
        constraints.into_iter().partition(|linear| linear.1.coefficient(variable) != 0);
    if let Some((_, equation)) = own.iter().find(|linear| linear.0 == Sense::Zero) {
        let substituted = |(sense, sum): &Linear| Some((*sense, sum.cancel(variable, equation)?));
        rest.extend(own.iter().filter_map(substituted));
        return rest;
    }
    let (uppers, lowers): (Vec<_>, Vec<_>) =
        own.iter().map(|linear| &linear.1).partition(|sum| sum.coefficient(variable) > 0);
    let pairs = lowers.iter().flat_map(|lower| uppers.iter().map(move |upper| (lower, upper)));
    let sums = pairs.filter_map(|(lower, upper)| lower.cancel(variable, upper));
    rest.extend(sums.take(4 * MOST_CONSTRAINTS).map(|sum| (Sense::NonPositive, sum)));
    rest
}
