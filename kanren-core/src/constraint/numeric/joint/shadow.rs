//! Fourier and Motzkin's elimination: removes one variable after another from some inequalities, by
//! adding each of its lower bounds to each of its upper ones.
//!
//! Every sum is rounded to the integers. What is left follows from the inequalities, though it may
//! admit integers that they do not.

use super::fuel::Fuel;
use super::row::{Row, Term};
use super::{Outcome, Refuted};
use crate::constraint::numeric::INFINITY;
use crate::constraint::numeric::nonlinear::Bounds;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The fuel for hashing and filing a row, beside that for making it.
const FILING: usize = 10;

/// The row is at most 0.
struct Inequality {
    row: Row,
    /// A bit for each given inequality that it is a sum of. Several may share a bit.
    sources: u128,
}

/// The inequalities that bound a variable from one side.
#[derive(Clone, Copy, Default)]
struct Side {
    count: isize,
    /// Those in which it has a coefficient other than 1 or -1.
    scaled: isize,
}

struct Shadow {
    /// `None` once it has been replaced by its sums.
    inequalities: Vec<Option<Inequality>>,
    places: FxHashMap<Vec<Term>, usize>,
    /// For each variable, the places of its inequalities.
    uses: Vec<Vec<usize>>,
    sides: Vec<[Side; 2]>,
}

/// The bounds on `kept`, given that each of `rows` is at most 0. Without it, only tests the rows.
pub(super) fn project(
    rows: Vec<Row>,
    variables: usize,
    kept: Option<usize>,
    fuel: &mut Fuel,
) -> Outcome<Bounds> {
    let mut shadow = Shadow {
        inequalities: Vec::new(),
        places: FxHashMap::default(),
        uses: vec![Vec::new(); variables],
        sides: vec![[Side::default(); 2]; variables],
    };
    for (index, row) in rows.into_iter().enumerate() {
        if fuel.spend(FILING) {
            shadow.add(row, 1 << (index % 128))?;
        }
    }
    shadow.eliminate_all_but(kept, fuel)?;
    Ok(kept.map_or((-INFINITY, INFINITY), |kept| shadow.bounds(kept)))
}

impl Shadow {
    fn add(&mut self, row: Row, sources: u128) -> Outcome<()> {
        if let Some(number) = row.as_number() {
            return if number > 0 { Err(Refuted) } else { Ok(()) };
        }
        let row = row.reduced();
        if let Some(&place) = self.places.get(&row.terms)
            && let Some(parallel) = &mut self.inequalities[place]
        {
            parallel.row.constant = parallel.row.constant.max(row.constant);
            parallel.sources &= sources;
            return Ok(());
        }
        let place = self.inequalities.len();
        self.count(&row, 1);
        row.terms.iter().for_each(|&(variable, _)| self.uses[variable].push(place));
        self.places.insert(row.terms.clone(), place);
        self.inequalities.push(Some(Inequality { row, sources }));
        Ok(())
    }

    fn count(&mut self, row: &Row, change: isize) {
        for &(variable, coefficient) in &row.terms {
            let side = &mut self.sides[variable][usize::from(coefficient > 0)];
            side.count += change;
            side.scaled += if coefficient.abs() == 1 { 0 } else { change };
        }
    }

    /// First those whose elimination is exact over the integers, then by the rows that it adds.
    fn priority(&self, variable: usize) -> Reverse<(bool, isize, usize)> {
        let [lower, upper] = self.sides[variable];
        let growth = lower.count * upper.count - lower.count - upper.count;
        Reverse((lower.scaled > 0 && upper.scaled > 0, growth, variable))
    }

    fn eliminate_all_but(&mut self, kept: Option<usize>, fuel: &mut Fuel) -> Outcome<()> {
        let mut queue: BinaryHeap<_> = (0..self.uses.len())
            .filter(|&variable| !self.uses[variable].is_empty())
            .map(|variable| self.priority(variable))
            .collect();
        let mut eliminated = 0;
        while let Some(entry @ Reverse((_, _, variable))) = queue.pop()
            && fuel.spend(2)
        {
            let is_current = entry == self.priority(variable) && !self.uses[variable].is_empty();
            if is_current && Some(variable) != kept {
                eliminated += 1;
                let neighbours = self.eliminate(variable, eliminated, fuel)?;
                queue.extend(neighbours.into_iter().map(|other| self.priority(other)));
            }
        }
        Ok(())
    }

    /// Returns the variables that shared an inequality with `variable`.
    fn eliminate(
        &mut self,
        variable: usize,
        eliminated: u32,
        fuel: &mut Fuel,
    ) -> Outcome<Vec<usize>> {
        let mut sides = [Vec::new(), Vec::new()];
        let mut neighbours = Vec::new();
        for place in std::mem::take(&mut self.uses[variable]) {
            let Some(inequality) = self.inequalities[place].take() else { continue };
            self.count(&inequality.row, -1);
            let variables = inequality.row.terms.iter().map(|term| term.0);
            neighbours.extend(variables.filter(|&other| other != variable));
            sides[usize::from(inequality.row.coefficient(variable) > 0)].push(inequality);
        }
        for lower in &sides[0] {
            for upper in &sides[1] {
                if !fuel.spend(1) {
                    return Ok(neighbours);
                }
                // Chernikov's rule: a sum of more inequalities than this follows from other sums.
                let sources = lower.sources | upper.sources;
                if sources.count_ones() <= eliminated + 1 {
                    fuel.spend(FILING + lower.row.cost() + upper.row.cost());
                    let sum = lower.row.cancelled(variable, &upper.row);
                    sum.map_or(Ok(()), |sum| self.add(sum, sources))?;
                }
            }
        }
        Ok(neighbours)
    }

    fn bounds(&self, variable: usize) -> Bounds {
        let constant = |sign: i128| {
            let place = *self.places.get(&[(variable, sign)][..])?;
            Some(self.inequalities[place].as_ref()?.row.constant)
        };
        (constant(-1).unwrap_or(-INFINITY), constant(1).map_or(INFINITY, |constant| -constant))
    }
}
