//! Finite domains: constraints over lists of numbers and enums, labelling, and optimisation.
//!
//! Domains themselves are written in the language, as `x in 1..=9` or `x in [2, 3, 5]`, and so are
//! arithmetic, comparisons and their truths. A goal here waits until the lengths of its lists are
//! known.

mod constraints;
pub(crate) mod domains;
mod lists;
mod scheduling;
mod solving;

pub use crate::constraint::numeric::{Contradiction, Domains, Propagator};
pub use crate::control::{ValueOrder, VariableOrder};
pub use constraints::{
    all_different, cardinality, count, element, implies, lex_at_most, lex_less, post, require, sum,
    table, weighted_sum,
};
pub use domains::{Convertible, Discrete, Integer};
pub use scheduling::{circuit, cumulative, no_overlap};
pub use solving::{label, label_with, maximise, minimise, search};
