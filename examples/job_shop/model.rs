//! The shop as constraints. The search decides, for each two tasks of a machine, which goes first.

use super::shop::{Shop, Step};
use kanren::fd;
use kanren::lists::{appendo, zipo};
use kanren::prelude::*;

#[derive(Logic, Clone)]
pub struct Task {
    pub job: usize,
    pub machine: usize,
    pub start: i64,
    pub length: i64,
}

/// A start and a length.
type Slot = (i64, i64);

defrel! {
    /// The tasks of a job, one after another, between `from` and `end`.
    fn in_turn(job: usize, steps: Vec<Step>, from: i64, end: i64) -> Vec<Task> {
        matche!(steps {
            [] => { from <= end; [] }
            [(machine, length), ..later] => fresh!(|start| {
                start in from..=end;
                [Task { job, machine, start, length }, ..in_turn(job, later, start + length, end)]
            }),
        })
    }

    fn tasks_of(job: usize, jobs: Vec<Vec<Step>>, end: i64) -> Vec<Task> {
        matche!(jobs {
            [] => [],
            [steps, ..rest] => appendo(in_turn(job, steps, 0, end), tasks_of(job + 1, rest, end)),
        })
    }

    /// The tasks that take time on one machine.
    fn slots(at: usize, tasks: Vec<Task>) -> Vec<Slot> {
        matche!(tasks {
            [] => [],
            [Task { machine, start, length, .. }, ..rest] => conda!(
                { machine == at; length > 0 } => [(start, length), ..slots(at, rest)],
                _ => slots(at, rest),
            ),
        })
    }

    /// Whether a task goes before each of some others. If it does not, it goes after.
    fn is_before(start: i64, length: i64, others: Vec<Slot>) -> Vec<bool> {
        matche!(others {
            [] => [],
            [(other, its_length), ..rest] => fresh!(|is_first| {
                is_first == (start + length <= other);
                is_first == (start < other + its_length);
                [is_first, ..is_before(start, length, rest)]
            }),
        })
    }

    fn orders(slots: Vec<Slot>) -> Vec<bool> {
        matche!(slots {
            [] => [],
            [(start, length), ..rest] => appendo(is_before(start, length, rest), orders(rest)),
        })
    }

    /// The orders of the tasks on the first `count` machines.
    fn shared(count: usize, tasks: Vec<Task>) -> Vec<bool> {
        conde!(
            { count == 0; [] },
            fresh!(|own, starts, lengths| {
                count > 0;
                own == slots(count - 1, tasks);
                zipo(starts, lengths, own);
                fd::no_overlap(starts, lengths);
                appendo(orders(own), shared(count - 1, tasks))
            }),
        )
    }
}

/// The makespans, each with a schedule in which every task starts as early as its order allows.
pub fn schedules(shop: &Shop) -> Query<'_, (i64, Vec<Task>)> {
    let Shop { machines, jobs } = shop;
    let horizon: i64 = jobs.iter().flatten().map(|&(_, duration)| duration).sum();
    let query = run!(|end, tasks| {
        end in 0..=horizon;
        tasks == tasks_of(0, jobs, end);
        fd::search(shared(machines, tasks), 1)
    });
    query.depth_first()
}
