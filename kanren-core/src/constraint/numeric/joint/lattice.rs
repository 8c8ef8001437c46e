//! Solves linear equations over the integers.
//!
//! Each variable is written as a sum of *parameters*, such that the integer values of those give
//! exactly the solutions. At first each variable is its own parameter, and each equation removes
//! one, by Euclid's algorithm on its coefficients.

use super::fuel::Fuel;
use super::row::Row;
use super::{Outcome, Refuted};
use crate::collecting::CollectVec;
use crate::constraint::numeric::floor_div;

/// Gaussian elimination compares each equation with every other.
const MOST_TRIANGULATED: usize = 64;

#[derive(Clone)]
pub(super) struct Lattice {
    /// For each variable, its sum of parameters.
    pub definitions: Vec<Row>,
    /// For each parameter, at least the definitions that have it.
    users: Vec<Vec<usize>>,
}

impl Lattice {
    pub fn new(variables: usize) -> Lattice {
        Lattice {
            definitions: (0..variables).map(Row::variable).collect_vec(),
            users: (0..variables).map(|variable| vec![variable]).collect_vec(),
        }
    }

    /// Adds that each of `equations` is 0, as far as fuel lasts.
    pub fn impose_all(&mut self, mut equations: Vec<Row>, fuel: &mut Fuel) -> Outcome<()> {
        if equations.len() <= MOST_TRIANGULATED {
            triangulate(&mut equations, fuel)?;
            equations.reverse();
        }
        equations.iter().try_for_each(|equation| self.impose(equation, fuel))
    }

    /// `row`, with parameters in place of variables.
    pub fn rewritten(&self, row: &Row, fuel: &mut Fuel) -> Option<Row> {
        row.terms.iter().try_fold(Row::number(row.constant), |sum, &(variable, coefficient)| {
            let definition = &self.definitions[variable];
            fuel.spend(sum.terms.len() + definition.cost()).then_some(())?;
            sum.combined(1, coefficient, definition)
        })
    }

    pub fn impose(&mut self, equation: &Row, fuel: &mut Fuel) -> Outcome<()> {
        let Some(equation) = self.rewritten(equation, fuel) else { return Ok(()) };
        if !equation.can_be_zero() {
            return Err(Refuted);
        }
        let mut equation = equation.reduced();
        if let Some(pivot) = self.isolate(&mut equation, fuel) {
            // The pivot's coefficient is its own inverse.
            let change = Row::sum(0, &[(-equation.coefficient(pivot), &equation)]);
            change.and_then(|change| self.shift(pivot, &change, fuel));
        }
        Ok(())
    }

    /// Changes the parameters so that `variable` depends on only one, which is returned.
    pub fn align(&mut self, variable: usize, fuel: &mut Fuel) -> Option<usize> {
        let mut row = Row { constant: 0, ..self.definitions[variable].clone() }.reduced();
        let pivot = self.isolate(&mut row, fuel)?;
        if row.terms.len() > 1 {
            self.divide(&row, pivot, fuel)?;
        }
        Some(pivot)
    }

    /// Changes the parameters until one has the coefficient 1 or -1 in `row`, which is in lowest
    /// terms, and returns that one.
    fn isolate(&mut self, row: &mut Row, fuel: &mut Fuel) -> Option<usize> {
        loop {
            let &(pivot, coefficient) =
                row.terms.iter().min_by_key(|term| (term.1.abs(), self.users[term.0].len()))?;
            if coefficient.abs() == 1 {
                return Some(pivot);
            }
            *row = self.divide(row, pivot, fuel)?;
        }
    }

    /// Changes `pivot` so that the other numbers of `row` become their least remainders by its
    /// coefficient, and returns what `row` then is.
    fn divide(&mut self, row: &Row, pivot: usize, fuel: &mut Fuel) -> Option<Row> {
        let divisor = row.coefficient(pivot);
        let quotient = |number: i128| {
            -divisor.signum() * floor_div(number.saturating_add(divisor.abs() / 2), divisor.abs())
        };
        let terms = row.terms.iter().map(|&(parameter, number)| (parameter, quotient(number)));
        let change = Row {
            terms: terms
                .filter(|&(parameter, number)| parameter != pivot && number != 0)
                .collect_vec(),
            constant: quotient(row.constant),
        };
        let remainders = row.combined(1, divisor, &change)?;
        self.shift(pivot, &change, fuel)?;
        Some(remainders)
    }

    /// Puts `parameter + change` in place of `parameter`, in every definition or in none.
    fn shift(&mut self, parameter: usize, change: &Row, fuel: &mut Fuel) -> Option<()> {
        let mut changed = Vec::new();
        for &user in &self.users[parameter] {
            let definition = &self.definitions[user];
            fuel.spend(definition.cost() + change.cost()).then_some(())?;
            let factor = definition.coefficient(parameter);
            if factor != 0 {
                changed.push((user, definition.combined(1, factor, change)?));
            }
        }
        for (user, definition) in changed {
            for &(other, _) in &change.terms {
                if self.definitions[user].coefficient(other) == 0 {
                    self.users[other].push(user);
                }
            }
            self.definitions[user] = definition;
        }
        Some(())
    }
}

/// Gaussian elimination without fractions. Its numbers stay within the minors of the system, while
/// Euclid's algorithm alone can square them with each equation.
fn triangulate(equations: &mut [Row], fuel: &mut Fuel) -> Outcome<()> {
    for done in 1..equations.len() {
        let (earlier, later) = equations.split_at_mut(done);
        let source = &earlier[done - 1];
        let Some(&(pivot, _)) = source.terms.iter().min_by_key(|term| term.1.abs()) else {
            continue;
        };
        for equation in later {
            if equation.coefficient(pivot) != 0
                && fuel.spend(equation.cost() + source.cost())
                && let Some(cancelled) = equation.cancelled(pivot, source)
            {
                if !cancelled.can_be_zero() {
                    return Err(Refuted);
                }
                *equation = cancelled.reduced();
            }
        }
    }
    Ok(())
}
