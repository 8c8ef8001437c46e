//! Linear facts with some choices between two cases, and the bounds that follow from them.

use super::fuel::Fuel;
use super::lattice::Lattice;
use super::row::Row;
use super::{Outcome, Refuted, shadow};
use crate::collecting::CollectVec;
use crate::constraint::numeric::INFINITY;
use crate::constraint::numeric::linear::multiply;
use crate::constraint::numeric::nonlinear::Bounds;

/// Bounds are sought in each combination of the cases of this many choices.
const MOST_COMBINED: usize = 3;
/// The search for a combination that can hold recurses once for each choice.
const MOST_CHOICES: usize = 64;

/// Facts that all hold.
#[derive(Clone, Default)]
pub(super) struct Facts {
    pub zero: Vec<Row>,
    pub non_positive: Vec<Row>,
}

/// At least one of the two cases holds.
pub(super) type Choice = [Facts; 2];

/// Facts whose equations have been solved.
#[derive(Clone)]
pub(super) struct System {
    pub lattice: Lattice,
    non_positive: Vec<Row>,
}

impl System {
    pub fn new(variables: usize, facts: Facts, fuel: &mut Fuel) -> Outcome<System> {
        let mut lattice = Lattice::new(variables);
        lattice.impose_all(facts.zero, fuel)?;
        Ok(System { lattice, non_positive: facts.non_positive })
    }

    /// Bounds for each of the variables `targets`.
    pub fn solve(
        mut self,
        choices: &[Choice],
        targets: &[usize],
        fuel: &mut Fuel,
    ) -> Outcome<Vec<Bounds>> {
        self.project(&self.lattice, None, fuel)?;
        // One case of a choice is often impossible whatever the others are, and finding that out
        // first spares a search through their combinations.
        let mut open = Vec::new();
        for choice in choices.iter().take(MOST_CHOICES) {
            if fuel.is_spent() {
                break;
            }
            match choice.each_ref().map(|case| self.assuming(case, fuel)) {
                [Ok(_), Ok(_)] => open.push(choice),
                [first, second] => self = first.or(second)?,
            }
        }
        // The two sides of a `!=` seldom leave out any bound between them.
        let is_gap = |choice: &Choice| choice.iter().all(|case| case.non_positive.len() == 1);
        let mut shaping: Vec<&Choice> =
            open.iter().copied().filter(|choice| !is_gap(choice)).collect_vec();
        shaping.truncate(MOST_COMBINED);
        let bounds = self.hull(&shaping, targets, fuel)?;
        if shaping.len() < open.len() {
            self.hull(&open, &[], fuel)?;
        }
        Ok(bounds)
    }

    /// The bounds that hold in every combination of cases that is not refuted.
    fn hull(&self, open: &[&Choice], targets: &[usize], fuel: &mut Fuel) -> Outcome<Vec<Bounds>> {
        let Some(([first, second], rest)) = open.split_first().filter(|_| !fuel.is_spent()) else {
            return targets.iter().map(|&target| self.bounds(target, fuel)).collect();
        };
        let mut within = |case| self.assuming(case, fuel)?.hull(rest, targets, fuel);
        let Ok(first) = within(first) else { return within(second) };
        if targets.is_empty() {
            return Ok(first);
        }
        let Ok(second) = within(second) else { return Ok(first) };
        Ok(first.iter().zip(second).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))).collect_vec())
    }

    fn assuming(&self, case: &Facts, fuel: &mut Fuel) -> Outcome<System> {
        fuel.spend(self.cost());
        let mut system = self.clone();
        case.zero.iter().try_for_each(|equation| system.lattice.impose(equation, fuel))?;
        system.non_positive.extend_from_slice(&case.non_positive);
        system.project(&system.lattice, None, fuel)?;
        Ok(system)
    }

    /// The fuel for a copy.
    fn cost(&self) -> usize {
        self.lattice.definitions.iter().chain(&self.non_positive).map(Row::cost).sum()
    }

    fn project(&self, lattice: &Lattice, kept: Option<usize>, fuel: &mut Fuel) -> Outcome<Bounds> {
        let rows = self.non_positive.iter().map(|row| lattice.rewritten(row, fuel));
        shadow::project(rows.flatten().collect_vec(), lattice.definitions.len(), kept, fuel)
    }

    /// The bounds lie on the lattice, so they jump over the values that the equations exclude.
    fn bounds(&self, variable: usize, fuel: &mut Fuel) -> Outcome<Bounds> {
        if let Some(value) = self.lattice.definitions[variable].as_number() {
            return Ok((value, value));
        }
        if fuel.is_spent() || !fuel.spend(self.cost()) {
            return Ok((-INFINITY, INFINITY));
        }
        let mut lattice = self.lattice.clone();
        let Some(parameter) = lattice.align(variable, fuel) else {
            return Ok((-INFINITY, INFINITY));
        };
        let (min, max) = self.project(&lattice, Some(parameter), fuel)?;
        if min > max {
            return Err(Refuted);
        }
        let definition = &lattice.definitions[variable];
        debug_assert!(definition.terms.len() == 1, "an aligned variable has one parameter");
        let stride = definition.coefficient(parameter);
        let value = |end: i128| {
            let product = multiply(stride, end).filter(|_| end.abs() != INFINITY)?;
            product.checked_add(definition.constant)
        };
        let (least, most) = if stride > 0 { (min, max) } else { (max, min) };
        Ok((value(least).unwrap_or(-INFINITY), value(most).unwrap_or(INFINITY)))
    }
}
