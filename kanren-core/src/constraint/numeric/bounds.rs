//! Reads the formulas that order a variable without a domain against known values.

use super::formula::{Formula, Value};
use super::guesses::formulas_on;
use super::{Comparison, Solver};
use crate::word::Word;

/// An open `<` or `<=` between a variable and a known value.
pub(crate) struct Bound {
    /// Whether the variable is the lesser side.
    pub is_upper: bool,
    comparison: Comparison,
    limit: Value,
}

impl Bound {
    /// Whether the formula would hold if the variable had `value`.
    pub fn admits(&self, value: &Value) -> bool {
        let ordering =
            if self.is_upper { value.order(&self.limit) } else { self.limit.order(value) };
        ordering.is_some_and(|ordering| self.comparison.accepts(ordering))
    }
}

impl Solver<'_> {
    /// The bounds that formulas put on an unbound `variable`.
    pub fn stated_bounds(&self, variable: Word) -> impl Iterator<Item = Bound> {
        formulas_on(self.heap, variable).filter_map(
            move |Formula { comparison, left, right, of }| {
                let is_upper = self.heap.walk(left) == variable;
                let is_bound = matches!(comparison, Comparison::Less | Comparison::AtMost)
                    && (is_upper || self.heap.walk(right) == variable);
                let other = is_bound.then_some(if is_upper { right } else { left })?;
                let limit = self.compute(other, self.types.shape(of).form).ok()?;
                Some(Bound { is_upper, comparison, limit })
            },
        )
    }
}
