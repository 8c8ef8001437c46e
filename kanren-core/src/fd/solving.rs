//! Labelling and optimisation.

use super::domains::operand;
use super::lists::{list, on_items};
use super::{Discrete, ValueOrder, VariableOrder};
use crate::control::{self, Sense};
use crate::goal::{BoxedGoal, Goal, Relation, program};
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

fn in_written_order(label: BoxedGoal<'static>) -> BoxedGoal<'static> {
    program([label], |machine, label| match machine.is_reordering() {
        true => control::in_written_order(machine),
        false => label.run(0, machine),
    })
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
            Some(cost) => control::optimise(machine, goal.get(0), cost, sense),
            None => Flow::Fail,
        }
    })
}
