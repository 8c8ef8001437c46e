//! The outcome of a goal, where its words show it and it would bind and constrain nothing.

use crate::constraint::numeric::Comparison;
use crate::machine::Machine;
use crate::word::{Sort, Word};

/// That of `left == right`.
#[inline(always)]
pub fn known_equal([left, right]: [Word; 2], machine: &Machine<'_>) -> Option<bool> {
    let left = machine.walk(left);
    let right = machine.walk(right);
    if left == right { Some(true) } else { (!left.may_equal(right)).then_some(false) }
}

/// That of `left != right`.
#[inline(always)]
pub fn known_unequal([left, right]: [Word; 2], machine: &Machine<'_>) -> Option<bool> {
    let left = machine.walk(left);
    let right = machine.walk(right);
    let is_value = |word: Word| word.is_immediate() && word.payload(Sort::Eigen).is_none();
    (is_value(left) && is_value(right)).then_some(left != right)
}

/// That of a comparison of two words that `Operator::quickly` has given.
#[inline(always)]
pub fn known_order(comparison: Comparison, [left, right]: [Word; 2]) -> Option<bool> {
    left.order_as_small_integer(right).map(|order| comparison.accepts(order))
}

/// That of a conjunction. A goal counts only if all before it are known to hold.
#[inline(always)]
pub fn known_all<const N: usize>(outcomes: [Option<bool>; N]) -> Option<bool> {
    outcomes.into_iter().find(|&outcome| outcome != Some(true)).unwrap_or(Some(true))
}

/// Whether a set of `clauses` has several, or one of those that are `always` to be guarded.
#[inline(always)]
pub const fn needs_guards(clauses: u32, always: u32) -> bool {
    clauses & (clauses.wrapping_sub(1) | always) != 0
}
