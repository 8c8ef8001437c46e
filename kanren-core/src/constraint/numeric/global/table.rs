//! Some terms are one of a list of rows.

use crate::collecting::CollectVec;
use crate::constraint::numeric::{Contradiction, Domains, Propagator, Ranges};
use std::rc::Rc;

pub(crate) struct Table(pub Rc<[Vec<i128>]>);

impl Propagator for Table {
    fn name(&self) -> &str {
        "table"
    }

    fn propagate(&self, domains: &mut Domains<'_>) -> Result<(), Contradiction> {
        let Domains { solver, terms } = domains;
        solver.state.workspace().spend(self.0.len() * terms.len());
        let ranges: Vec<Ranges> = terms.iter().map(|&term| solver.ranges(term)).collect_vec();
        let is_possible = |row: &&Vec<i128>| {
            row.len() == ranges.len()
                && row.iter().zip(&ranges).all(|(&value, ranges)| ranges.contains(value))
        };
        let rows = self.0.iter().filter(is_possible).collect_vec();
        if rows.is_empty() {
            return Err(Contradiction);
        }
        (0..ranges.len())
            .try_for_each(|column| domains.keep(column, rows.iter().map(|row| row[column])))
    }
}
