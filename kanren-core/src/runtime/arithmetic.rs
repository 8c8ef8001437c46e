//! The typed side of arithmetic and comparisons.

use crate::constraint::numeric::Comparison;
use crate::logic::{Form, Logic, Term};
use crate::machine::Machine;
use crate::word::Word;

/// Whether a word that `Operator::quickly` has given is a value of the type.
#[inline(always)]
pub fn fits<T: Logic>(_of: Term<T>, word: Word) -> bool {
    word.as_small_integer().is_some_and(|value| match T::FORM {
        Form::Integer { min, max } => min <= value.into() && (value < 0 || value as u128 <= max),
        _ => true,
    })
}

/// Whether two such words compare in this way, if that needs no more than the words.
#[inline(always)]
pub fn compare_quickly<T: Logic>(
    of: Term<T>,
    comparison: Comparison,
    [left, right]: [Word; 2],
    machine: &mut Machine<'_>,
) -> Option<bool> {
    match (left.as_small_integer(), right.as_small_integer()) {
        (Some(left), Some(right)) => Some(comparison.accepts(left.cmp(&right))),
        _ if comparison != Comparison::Equal => None,
        (None, Some(_)) if left != Word::NONE => {
            Some(fits(of, right) && machine.unify_value(left, right))
        }
        (Some(_), None) if right != Word::NONE => {
            Some(fits(of, left) && machine.unify_value(right, left))
        }
        _ => None,
    }
}

/// A clause guard: whether two such words could compare in this way.
#[inline(always)]
pub fn may_compare(comparison: Comparison, [left, right]: [Word; 2]) -> bool {
    left.as_small_integer()
        .zip(right.as_small_integer())
        .is_none_or(|(left, right)| comparison.accepts(left.cmp(&right)))
}

/// Posts that two expressions compare in this way.
#[inline]
pub fn compare<T: Logic>(
    _of: Term<T>,
    comparison: Comparison,
    [left, right]: [Word; 2],
    machine: &mut Machine<'_>,
) -> bool {
    let of = machine.store.types.index_of(T::shape());
    machine.store.solver().compare(comparison, left, right, of)
}
