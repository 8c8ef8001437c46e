//! Reads an open truth, and two tasks that cannot run at once, as a choice between two cases.

use super::reading::Reading;
use super::row::Row;
use super::system::Facts;
use crate::constraint::numeric::{Global, Rule, Solver};
use crate::word::Word;

/// The tasks of a larger resource give more choices than could be searched.
const MOST_TASKS: usize = 8;

impl Reading {
    pub fn truth(&mut self, solver: &mut Solver<'_>, constraint: Word) -> Option<()> {
        let [truth, sum, negation] = solver.heap.cells(constraint.cell());
        let truth = self.term(solver, solver.heap.walk(truth))?;
        let mut case = |sum: Word, value: i128| {
            let mut facts = Facts::default();
            facts.zero.push(Row::sum(-value, &[(1, &truth)])?);
            match (Rule::of(sum), self.sum(solver, sum)?) {
                (Rule::Zero, row) => facts.zero.push(row),
                (Rule::NonPositive, row) => facts.non_positive.push(row),
                _ => {}
            }
            Some(facts)
        };
        let cases = [case(sum, 1)?, case(negation, 0)?];
        self.choices.push(cases);
        self.links += 1;
        Some(())
    }

    pub fn tasks(&mut self, solver: &mut Solver<'_>, constraint: Word) -> Option<()> {
        let (global, terms) = solver.short_global(constraint, 3 * MOST_TASKS + 1)?;
        let count = match global {
            Global::NoOverlap => terms.len() / 2,
            Global::Cumulative => terms.len() / 3,
            _ => return None,
        };
        let bounds: Option<Vec<_>> = terms.iter().map(|&term| solver.bounds(term)).collect();
        let bounds = bounds?;
        let least = |list: usize, task: usize| bounds[list * count + task].0;
        for (first, second) in (0..count).flat_map(|second| (0..second).map(move |it| (it, second)))
        {
            let is_exclusive = global == Global::NoOverlap
                || least(2, first).saturating_add(least(2, second)) > bounds[3 * count].1;
            if is_exclusive && least(1, first) > 0 && least(1, second) > 0 {
                let one = self.term(solver, terms[first])?;
                let other = self.term(solver, terms[second])?;
                let cases = [
                    Row::sum(least(1, first), &[(1, &one), (-1, &other)])?,
                    Row::sum(least(1, second), &[(1, &other), (-1, &one)])?,
                ];
                self.choices.push(cases.map(Facts::at_most_zero));
                self.links += 2;
            }
        }
        Some(())
    }
}
