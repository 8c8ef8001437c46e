//! Unknowns as data, reported failures, and the type checker that is built on them.

mod algorithm_w;
mod goals;
#[path = "../../examples/type_checker/rules.rs"]
mod rules;
#[path = "../../examples/type_checker/syntax.rs"]
mod syntax;
mod type_checker;
