//! Arithmetic, order and finite domains.
//!
//! A variable of a discrete type that meets arithmetic gets a domain, at first its whole type. Constraints
//! are propagators: terms in the heap, which narrow domains until none can. Other types have no
//! domains, and their constraints wait until they can be computed.
//!
//! Whatever changes a domain goes through a [`Solver`]. Reading a [`Domain`] needs only the heap.

mod blame;
mod bounds;
mod custom;
mod discrete;
mod division;
mod domain;
mod expression;
mod extremes;
mod formula;
mod global;
mod guesses;
mod joint;
mod linear;
mod narrowing;
mod nonlinear;
mod open_domain;
mod open_propagator;
mod orders;
mod polynomial;
mod propagation;
mod queue;
mod ranges;
mod records;
mod reified;
mod short_sums;
mod total;
mod triggers;
mod values;
mod wide;

pub(crate) use blame::Surroundings;
pub(crate) use bounds::Bound;
pub(crate) use custom::Meaning;
pub use custom::{Contradiction, Domains, Propagator};
pub(crate) use discrete::is_discrete;
pub(crate) use domain::{Domain, has_finite_domain, has_own_domain};
pub(super) use domain::{DomainType, FEW, Notes, values_of};
pub use expression::{Comparison, Operator};
pub(crate) use extremes::{LAST_EXACT, is_extreme, is_extreme_range};
pub(super) use formula::Formula;
pub(crate) use formula::Value;
pub(crate) use global::{Global, Table};
pub(crate) use guesses::{has_formula, is_computed};
pub(crate) use joint::Effort;
pub(super) use linear::{ceil_div, floor_div, gcd};
pub(super) use open_domain::exported_domain;
pub(crate) use orders::Orders;
pub(super) use propagation::Rule;
pub(super) use queue::State;
pub(crate) use ranges::{INFINITY, Ranges};
pub(crate) use records::numeric_variables;
pub(super) use records::{Arithmetic, HasDomain};
pub(crate) use reified::known_truth;
pub(crate) use wide::{has_huge_domain, has_wide_domain};

use super::types::Types;
use crate::error::Error;
use crate::heap::Heap;

/// The numeric solver, on loan of the parts of a store that it needs.
///
/// A method that returns `false` or `None` has found that the branch must fail.
pub(crate) struct Solver<'a> {
    pub heap: &'a mut Heap,
    types: &'a mut Types,
    fault: &'a mut Option<Error>,
    state: &'a mut State,
}

impl<'a> Solver<'a> {
    #[inline(always)]
    pub(super) fn new(
        heap: &'a mut Heap,
        types: &'a mut Types,
        fault: &'a mut Option<Error>,
        state: &'a mut State,
    ) -> Self {
        Solver { heap, types, fault, state }
    }

    fn reborrow(&mut self) -> Solver<'_> {
        Solver::new(self.heap, self.types, self.fault, self.state)
    }

    /// Stops the query with `error`. Returns `false`, for the failure that must follow.
    #[inline(always)]
    fn raise(&mut self, error: Error) -> bool {
        super::raise(self.heap, self.fault, error)
    }
}
