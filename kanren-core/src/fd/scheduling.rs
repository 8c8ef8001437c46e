//! Constraints on tasks in time, and on tours.

use super::domains::flow;
use super::lists::{are_aligned, list, on_items, single};
use super::{Discrete, Integer};
use crate::constraint::numeric::{Global, Ranges};
use crate::goal::BoxedGoal;
use crate::logic::{Number, Term};
use crate::machine::{Flow, Machine};
use crate::site::site;
use crate::word::Word;

/// No two tasks run at once. Each runs in `start..start + length`, so one of length 0 is in the way
/// of none. No length is negative.
pub fn no_overlap<T: Discrete + Number>(
    starts: Term<Vec<T>>,
    lengths: Term<Vec<T>>,
) -> BoxedGoal<'static> {
    let lists = [list(starts), list(lengths)];
    on_items(site!("no_overlap"), lists, [], |machine, [starts, lengths], []| {
        if !are_aligned(machine, "no_overlap", &[&starts, &lengths]) {
            return Flow::Fail;
        }
        post_tasks(machine, Global::NoOverlap, &starts, &lengths)
    })
}

/// At no time do the demands of the running tasks add up to more than `capacity`. Each runs in
/// `start..start + length`. No length, demand or capacity is negative.
pub fn cumulative<T: Discrete + Number, D: Discrete + Number>(
    starts: Term<Vec<T>>,
    lengths: Term<Vec<T>>,
    demands: Term<Vec<D>>,
    capacity: Term<D>,
) -> BoxedGoal<'static> {
    let lists = [list(starts), list(lengths), list(demands)];
    on_items(site!("cumulative"), lists, [single(capacity)], |machine, lists, capacity| {
        let [starts, lengths, demands] = &lists;
        if !are_aligned(machine, "cumulative", &[starts, lengths, demands]) {
            return Flow::Fail;
        }
        post_tasks(machine, Global::Cumulative, starts, &[lengths, demands, &capacity[..]].concat())
    })
}

fn post_tasks(
    machine: &mut Machine<'_>,
    global: Global,
    starts: &[Word],
    amounts: &[Word],
) -> Flow {
    let mut solver = machine.store.solver();
    let zero = Word::small_integer(0);
    let holds = amounts.iter().all(|&amount| solver.post_in_order(zero, amount, false));
    solver.post_global(global, &[starts, amounts].concat());
    flow(holds)
}

/// The item at each position is the next position, counted from 0, of one tour through them all.
pub fn circuit<T: Integer>(successors: Term<Vec<T>>) -> BoxedGoal<'static> {
    on_items(site!("circuit"), [list(successors)], [], |machine, [successors], []| {
        let mut solver = machine.store.solver();
        let places = Ranges::between(0, successors.len() as i128 - 1);
        if !successors.iter().all(|&successor| solver.declare(successor, &places)) {
            return Flow::Fail;
        }
        solver.post_all_different(&successors);
        solver.post_global(Global::Circuit, &successors);
        Flow::Succeed
    })
}
