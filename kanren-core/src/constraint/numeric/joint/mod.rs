//! Reasons on many propagators at once, at a cost that does not depend on the width of a domain.
//!
//! One propagator sees only bounds, so `x < y; y < x` creeps by one a round, and `x + y == 10;
//! x - y == 4` does not move at all. Here the propagators round a variable are read as linear facts.
//! The equations are solved over the integers, the inequalities are eliminated, and `!=`, `min`,
//! `max` and `abs` split into cases.
//!
//! Whatever is left out for want of fuel only weakens the facts, so a conclusion always holds.

mod cycles;
mod disjunctions;
mod fuel;
mod lattice;
mod operations;
mod reading;
mod row;
mod shadow;
mod system;

use super::linear::Summand;
use super::nonlinear::Bounds;
use super::wide::{NARROW, has_huge_domain, has_wide_domain, newest_propagators, own_size};
use super::{Domain, Rule, Solver};
use crate::collecting::CollectVec;
use crate::word::Word;
use fuel::Fuel;
use reading::Reading;
use rustc_hash::FxHashSet;
use system::System;

/// The facts have no solution.
struct Refuted;

type Outcome<T> = Result<T, Refuted>;

/// Each variable whose bounds are sought takes an elimination of its own.
const MOST_TARGETS: usize = 8;
/// The fuel for reading round a new equation, which covers about eight others, and for solving them.
const NEARBY_READING: usize = 200;
const NEARBY_SOLVING: usize = 3_000;
/// The fuel that one value of the widest domain is worth, since trying the values would also do.
const FUEL_PER_VALUE: u128 = 8;
const FUEL_PER_RUN: usize = 8;

/// How much fuel the reasoning may take.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// For a branch that may well be satisfiable.
    Brief = 30_000,
    /// Where the alternative is a long search.
    Thorough = 300_000,
}

/// Which new bounds are kept.
#[derive(Clone, Copy)]
enum Gain {
    Useful,
    /// Even a small one may be where the bounds are creeping to.
    Any,
}

impl Solver<'_> {
    /// For a propagator that keeps running: whether it and those linked to it have no solution.
    /// If they may have one, their bounds jump to where they are creeping.
    pub(super) fn has_impossible_cycle(&mut self, constraint: Word) -> bool {
        let seeds = self.heap.reader().all_variables(constraint);
        let size = |&seed: &Word| Domain::on(self.heap, seed).map(|domain| domain.size(self.heap));
        let Some(fuel) = fuel_for(seeds.iter().filter_map(size).max(), Effort::Thorough) else {
            return false;
        };
        self.fuelled(fuel, |solver, fuel| {
            let reading = fuel.with_half(|half| Reading::round(solver, &seeds, |_| true, half));
            !reading.is_plain_tree() && solver.conclude(reading, Gain::Any, fuel).is_err()
        })
    }

    /// Solves an equation that has just been posted together with the nearest others.
    pub(super) fn join_equation(&mut self, summands: &[Summand]) -> bool {
        // Most equations only define a new variable, or have few values, and so close no cycle.
        let is_shared = |&variable: &Word| {
            has_huge_domain(self.heap, variable)
                && newest_propagators(self.heap, variable, 2).len() > 1
        };
        let shared: Vec<Word> =
            summands.iter().map(|summand| summand.1).filter(is_shared).take(2).collect_vec();
        if shared.len() < 2 {
            return true;
        }
        let is_equation = |rule| matches!(rule, Rule::Zero | Rule::Conversion);
        let reading = Reading::round(self, &shared, is_equation, &mut Fuel(NEARBY_READING));
        System::new(reading.variables.len(), reading.facts, &mut Fuel(NEARBY_SOLVING))
            .and_then(|system| self.fix_solved(&reading.variables, &system))
            .is_ok()
    }

    /// Draws conclusions from the propagators that are linked to the wide ones of `variables`.
    pub fn reason_jointly(&mut self, variables: &[Word], effort: Effort) -> bool {
        let widest = variables.iter().map(|&variable| own_size(self.heap, variable)).max();
        let Some(fuel) = fuel_for(widest, effort) else { return true };
        let mut covered = FxHashSet::default();
        self.fuelled(fuel, |solver, fuel| {
            variables.iter().all(|&variable| {
                let variable = solver.heap.walk(variable);
                let is_due = !fuel.is_spent()
                    && has_wide_domain(solver.heap, variable)
                    && !covered.contains(&variable);
                // Half is held back, so that one large group cannot hide what is wrong in the next.
                !is_due || fuel.with_half(|half| solver.study(variable, &mut covered, half)).is_ok()
            })
        })
    }

    /// Reasons on the group that `seed` is in, and adds its variables to those `covered`.
    fn study(&mut self, seed: Word, covered: &mut FxHashSet<Word>, fuel: &mut Fuel) -> Outcome<()> {
        let reading = fuel.with_half(|half| Reading::round(self, &[seed], |_| true, half));
        covered.extend(&reading.variables);
        if reading.is_plain_tree() { Ok(()) } else { self.conclude(reading, Gain::Useful, fuel) }
    }

    fn conclude(&mut self, mut reading: Reading, gain: Gain, fuel: &mut Fuel) -> Outcome<()> {
        if fuel.with_half(|half| cycles::has_negative_cycle(&reading, half)) {
            return Err(Refuted);
        }
        reading.add_domains(self);
        let Reading { variables, facts, choices, .. } = reading;
        let system = System::new(variables.len(), facts, fuel)?;
        self.fix_solved(&variables, &system)?;
        let targets: Vec<usize> = (0..variables.len())
            .filter(|&number| self.is_target(variables[number]))
            .take(MOST_TARGETS)
            .collect_vec();
        let bounds = system.solve(&choices, &targets, fuel)?;
        let mut found = targets.into_iter().zip(bounds);
        found.try_for_each(|(target, bounds)| self.keep(variables[target], bounds, gain))
    }

    fn is_target(&self, variable: Word) -> bool {
        variable != Word::NONE && has_wide_domain(self.heap, variable)
    }

    fn fix_solved(&mut self, variables: &[Word], system: &System) -> Outcome<()> {
        for (&variable, definition) in variables.iter().zip(&system.lattice.definitions) {
            if let Some(value) = definition.as_number()
                && self.is_target(variable)
            {
                self.keep(variable, (value, value), Gain::Any)?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, variable: Word, (min, max): Bounds, gain: Gain) -> Outcome<()> {
        let holds = match gain {
            Gain::Useful => self.narrow_if_useful(variable, variable, (min, max)),
            Gain::Any => self.narrow(variable, min, max),
        };
        holds.then_some(()).ok_or(Refuted)
    }

    /// Runs `reason` on this much `fuel`, and counts what it takes as runs of propagators, which
    /// the budgets of searches go by.
    fn fuelled<T>(&mut self, fuel: usize, reason: impl FnOnce(&mut Self, &mut Fuel) -> T) -> T {
        let mut left = Fuel(fuel);
        let result = reason(self, &mut left);
        self.state.charge((fuel - left.0) / FUEL_PER_RUN);
        result
    }
}

/// `None` if the `widest` domain is narrow.
fn fuel_for(widest: Option<u128>, effort: Effort) -> Option<usize> {
    let worth = widest.filter(|&size| size > NARROW)?.saturating_mul(FUEL_PER_VALUE);
    Some(worth.min(effort as u128) as usize)
}
