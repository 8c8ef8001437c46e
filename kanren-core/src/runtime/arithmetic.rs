//! The typed side of arithmetic, comparisons and their truths.

use crate::constraint::TypeIndex;
use crate::constraint::numeric::Comparison;
use crate::control;
use crate::error::Error;
use crate::fd::domains::truths;
use crate::goal::{Immediate, immediate};
use crate::logic::{Form, Logic, Shape, Term};
use crate::machine::Machine;
use crate::word::Word;

/// Whether a word that `Operator::quickly` has given is a value of the type.
#[inline(always)]
pub fn fits<T: Logic>(_of: Term<T>, word: Word) -> bool {
    word.as_small_integer().is_some_and(|value| match T::FORM {
        Form::Integer { min, max } => min <= value.into() && (value < 0 || value as u128 <= max),
        // A struct round a number is no bare number.
        Form::Derived(_) => false,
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
    if let Some(order) = left.order_as_small_integer(right) {
        return Some(comparison.accepts(order));
    }
    match (left.as_small_integer(), right.as_small_integer()) {
        _ if comparison != Comparison::Equal || matches!(T::FORM, Form::Derived(_)) => None,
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
    left.order_as_small_integer(right).is_none_or(|order| comparison.accepts(order))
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
    if is_ordered_by_parts::<T>(comparison) {
        return order::<T>(machine, comparison, [left, right], of, Word::unit(1));
    }
    machine.store.solver().compare(comparison, left, right, of)
}

#[inline(always)]
fn is_ordered_by_parts<T: Logic>(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Less | Comparison::AtMost)
        && const { matches!(T::FORM, Form::List(_) | Form::Variants(_) | Form::Derived(_)) }
        && control::is_ordered_by_parts(T::FORM)
}

/// A derived type is `Ordered` whatever its fields hold, since bounds on them could be recursive.
fn order<T>(
    machine: &mut Machine<'_>,
    comparison: Comparison,
    sides: [Word; 2],
    of: TypeIndex,
    truth: Word,
) -> bool {
    let lacks_order = |part: &Shape| matches!(part.form, Form::Atom | Form::Map { .. });
    if machine.store.types.facts(of).is_some_and(|facts| facts.has_any(lacks_order)) {
        return machine.store.raise(Error::Unordered { type_name: std::any::type_name::<T>() });
    }
    control::post_order(machine, comparison, sides, of, truth)
}

/// Posts that `result`, a `bool` or an integer, is whether two expressions compare in this way.
pub fn truth<T: Logic, R: Logic>(
    _of: Term<T>,
    comparison: Comparison,
    sides: [Word; 2],
    _result: Term<R>,
    result: Word,
    machine: &mut Machine<'_>,
) -> bool {
    let of = machine.store.types.index_of(T::shape());
    let result_type = machine.store.types.index_of(R::shape());
    let mut solver = machine.store.solver();
    solver.give_domain(result, result_type)
        && solver.narrow(result, 0, 1)
        && match is_ordered_by_parts::<T>(comparison) {
            true => order::<T>(machine, comparison, sides, of, result),
            false => control::post_truth(machine, comparison, sides, of, result),
        }
}

/// `result == (first && second)`
pub fn both(first: Term<bool>, second: Term<bool>, result: Term<bool>) -> impl Immediate {
    at_least(2, [first, second, result])
}

/// `result == (first || second)`
pub fn either(first: Term<bool>, second: Term<bool>, result: Term<bool>) -> impl Immediate {
    at_least(1, [first, second, result])
}

fn at_least(least: i128, terms: [Term<bool>; 3]) -> impl Immediate {
    immediate(move |machine| {
        truths(machine, terms).is_some_and(|[first, second, result]| {
            machine.store.solver().reify_at_least(least, &[first, second], result).is_some()
        })
    })
}

/// `result == !truth`
pub fn negation(truth: Term<bool>, result: Term<bool>) -> impl Immediate {
    immediate(move |machine| {
        truths(machine, [truth, result])
            .is_some_and(|pair| machine.store.solver().post_total(&pair, Word::small_integer(1)))
    })
}
