//! Labelling and optimisation.

use super::domains::operand;
use super::lists::{list, on_items};
use super::{Discrete, ValueOrder, VariableOrder};
use crate::control::{self, Sense};
use crate::goal::{BoxedGoal, Goal, Relation, in_written_order, program};
use crate::logic::Term;
use crate::machine::Flow;
use crate::site::site;

/// Tries values for `terms`, from the first to the last and each from its least up.
pub fn label<T: Discrete>(terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    label_with(terms, VariableOrder::InOrder, ValueOrder::Ascending)
}

/// Tries values for `terms` in the given orders. A variable whose domain is not finite yet is left
/// as it is.
pub fn label_with<T: Discrete>(
    terms: Term<Vec<T>>,
    variables: VariableOrder,
    values: ValueOrder,
) -> BoxedGoal<'static> {
    in_written_order(on_items(site!("label"), [list(terms)], [], move |machine, [items], []| {
        let terms = machine.store.heap.list(&items);
        control::label_variables(machine, terms, variables, values)
    }))
}

/// Tries values for `terms` in an order that it learns from its failures, and starts again when it
/// has had many. It gives the answers of [`label`], in an order that depends only on the program and
/// on `seed`. Inside [`minimise`] it keeps what it has learned, and stays close to the best solution.
pub fn search<T: Discrete>(terms: Term<Vec<T>>, seed: Term<u64>) -> BoxedGoal<'static> {
    const SITE: &str = site!("search");
    in_written_order(on_items(SITE, [list(terms)], [], move |machine, [items], []| {
        let seed = machine.word_of(seed);
        let reach = [&items[..], &[seed]].concat();
        if !control::ground_or_wait(machine, SITE, &[seed], Some(&reach), 0, []) {
            return Flow::Succeed;
        }
        let Some((seed, _)) = machine.store.solver().bounds(seed) else { return Flow::Fail };
        control::label_by_learning(machine, items, seed as u64)
    }))
}

/// The answers of `goal` in which `cost` is least, by branch and bound: `minimise(cost, || goal)`.
pub fn minimise<'a, T: Discrete>(
    cost: Term<T>,
    goal: impl Relation<(), Goal: 'a>,
) -> BoxedGoal<'a> {
    optimise(cost, goal.apply(()).boxed(), Sense::Least)
}

/// The answers of `goal` in which `value` is greatest: `maximise(value, || goal)`.
pub fn maximise<'a, T: Discrete>(
    value: Term<T>,
    goal: impl Relation<(), Goal: 'a>,
) -> BoxedGoal<'a> {
    optimise(value, goal.apply(()).boxed(), Sense::Greatest)
}

fn optimise<T: Discrete>(cost: Term<T>, goal: BoxedGoal<'_>, sense: Sense) -> BoxedGoal<'_> {
    program([goal], move |machine, goal| {
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
        match operand(machine, cost) {
            Some(cost) => control::optimise(machine, goal.get(0), (cost, sense), None),
            None => Flow::Fail,
        }
    })
}
