//! Reads the propagators round some variables as linear facts that follow from them.

use super::fuel::Fuel;
use super::row::Row;
use super::system::{Choice, Facts};
use crate::constraint::numeric::nonlinear::Bounds;
use crate::constraint::numeric::wide::newest_propagators;
use crate::constraint::numeric::{Domain, INFINITY, Rule, Solver};
use crate::constraint::watching::records;
use crate::sorting;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// The fuel for each field of a propagator that is read.
const FIELD: usize = 3;
/// How many terms of an `all_different` are read, and how many records of a variable for a `!=`.
const MOST_DIFFERENT: usize = 8;

#[derive(Default)]
pub(super) struct Reading {
    /// For each number, its variable, or [`Word::NONE`] for one that only the facts have.
    pub variables: Vec<Word>,
    pub bounds: Vec<Bounds>,
    pub facts: Facts,
    pub choices: Vec<Choice>,
    /// The result of each operation by its operator and operands, for another like it.
    pub results: FxHashMap<(u8, Word, Word), Row>,
    /// Whether some propagator is more than a sum with coefficients of 1 and -1.
    is_intricate: bool,
    /// The variables of each propagator but one, in all. A tree has fewer of these than variables.
    pub links: usize,
    numbers: FxHashMap<Word, usize>,
}

impl Reading {
    /// The propagators whose rule `is_read`, from the nearest to `seeds` for as long as fuel lasts.
    pub fn round(
        solver: &mut Solver<'_>,
        seeds: &[Word],
        is_read: fn(Rule) -> bool,
        fuel: &mut Fuel,
    ) -> Reading {
        let mut reading = Reading::default();
        for &seed in seeds {
            reading.term(solver, seed);
        }
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&variable) = reading.variables.get(next)
            && !fuel.is_spent()
        {
            next += 1;
            if variable == Word::NONE {
                continue;
            }
            let nearby = newest_propagators(solver.heap, variable, fuel.0 / FIELD);
            fuel.spend(nearby.len());
            for constraint in nearby {
                if is_read(Rule::of(constraint))
                    && seen.insert(constraint)
                    && fuel.spend(FIELD * constraint.functor().arity())
                {
                    reading.propagator(solver, constraint);
                }
            }
            if is_read(Rule::NonZero) {
                reading.disequalities(solver, variable, fuel);
            }
        }
        reading
    }

    /// Whether the propagators, run one by one, find all that there is to find.
    pub fn is_plain_tree(&self) -> bool {
        !self.is_intricate && self.links < self.variables.len()
    }

    /// Adds what the domains say to the facts.
    pub fn add_domains(&mut self, solver: &mut Solver<'_>) {
        for number in 0..self.variables.len() {
            let (min, max) = self.bounds[number];
            let at_least = |min| Row { terms: vec![(number, -1)], constant: min };
            let at_most = |max: i128| Row { terms: vec![(number, 1)], constant: -max };
            self.facts.non_positive.extend((min > -INFINITY).then(|| at_least(min)));
            self.facts.non_positive.extend((max < INFINITY).then(|| at_most(max)));
            let variable = self.variables[number];
            if variable != Word::NONE
                && let Some(domain) = Domain::on(solver.heap, variable)
                && let [below, above] = domain.ranges(solver.heap).0[..]
            {
                self.choices.push([at_most(below.1), at_least(above.0)].map(Facts::at_most_zero));
            }
        }
    }

    /// A walked variable or number.
    pub fn term(&mut self, solver: &mut Solver<'_>, term: Word) -> Option<Row> {
        if term.is_variable() {
            Some(Row::variable(self.number(solver, term)))
        } else {
            solver.known(term).map(Row::number)
        }
    }

    pub fn fresh(&mut self, bounds: Bounds) -> Row {
        Row::variable(self.push(Word::NONE, bounds))
    }

    /// Those of a row that [`Self::term`] has given.
    pub fn bounds_of(&self, term: &Row) -> Bounds {
        term.terms.first().map_or((term.constant, term.constant), |term| self.bounds[term.0])
    }

    fn number(&mut self, solver: &mut Solver<'_>, variable: Word) -> usize {
        if let Some(&number) = self.numbers.get(&variable) {
            return number;
        }
        self.numbers.insert(variable, self.variables.len());
        self.push(variable, solver.bounds(variable).unwrap_or((-INFINITY, INFINITY)))
    }

    fn push(&mut self, variable: Word, bounds: Bounds) -> usize {
        self.variables.push(variable);
        self.bounds.push(bounds);
        self.variables.len() - 1
    }

    fn propagator(&mut self, solver: &mut Solver<'_>, constraint: Word) -> Option<()> {
        match Rule::of(constraint) {
            Rule::Zero | Rule::Conversion => {
                self.sum(solver, constraint).map(|row| self.facts.zero.push(row))
            }
            Rule::NonPositive => {
                self.sum(solver, constraint).map(|row| self.facts.non_positive.push(row))
            }
            Rule::NonZero => self.sum(solver, constraint).and_then(|row| self.non_zero(&row)),
            Rule::Operation => {
                self.is_intricate = true;
                let (operator, terms) = solver.operation(constraint);
                self.operation(solver, operator, terms)
            }
            Rule::AllDifferent => self.all_different(solver, constraint),
            Rule::Reified => self.truth(solver, constraint),
            Rule::Global => self.tasks(solver, constraint),
            _ => None,
        }
    }

    pub fn sum(&mut self, solver: &mut Solver<'_>, constraint: Word) -> Option<Row> {
        let (constant, summands) = solver.peek_sum(constraint)?;
        let mut terms = Vec::with_capacity(summands.len());
        for (coefficient, variable) in summands {
            self.is_intricate |= coefficient.abs() != 1;
            terms.push((self.number(solver, variable), coefficient));
        }
        sorting::sort(&mut terms);
        self.links += terms.len().saturating_sub(1);
        Some(Row { terms, constant })
    }

    fn non_zero(&mut self, row: &Row) -> Option<()> {
        if row.terms.len() > 1 {
            let cases = [Row::sum(1, &[(1, row)])?, Row::sum(1, &[(-1, row)])?];
            self.choices.push(cases.map(Facts::at_most_zero));
        }
        Some(())
    }

    /// A `!=` between compounds is no propagator, even if it has come down to two integers.
    fn disequalities(&mut self, solver: &mut Solver<'_>, variable: Word, fuel: &mut Fuel) {
        let nearest = records(solver.heap, variable).take(MOST_DIFFERENT);
        for record in Vec::from_iter(nearest.filter(|record| record.tag().excludes())) {
            if fuel.spend(FIELD)
                && let Some([[left, right]]) =
                    record.forbidden_bindings(solver.heap, variable).as_deref()
                && (*left == variable || *right == variable)
                && let Some((left, right)) = self.term(solver, *left).zip(self.term(solver, *right))
                && let Some(difference) = left.combined(1, -1, &right)
            {
                self.links += 1;
                self.non_zero(&difference);
            }
        }
    }

    fn all_different(&mut self, solver: &mut Solver<'_>, constraint: Word) -> Option<()> {
        let mut list = solver.heap.cell(constraint.cell());
        let mut earlier = Vec::new();
        while list.is_compound() && earlier.len() < MOST_DIFFERENT {
            let [term, rest] = solver.heap.cells(list.cell());
            let term = self.term(solver, solver.heap.walk(term))?;
            for other in &earlier {
                self.links += 1;
                self.non_zero(&term.combined(1, -1, other)?);
            }
            earlier.push(term);
            list = rest;
        }
        Some(())
    }
}

impl Facts {
    pub fn at_most_zero(row: Row) -> Facts {
        Facts { zero: Vec::new(), non_positive: vec![row] }
    }
}
