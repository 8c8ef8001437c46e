//! A job shop: each job visits the machines in its own order, a machine does one thing at a time,
//! and all should be done as early as can be.

use kanren::fd;
use kanren::higher_order::all_ofo;
use kanren::lists::flatteno;
use kanren::prelude::*;

#[derive(Logic, Clone)]
struct Task {
    job: char,
    machine: usize,
    start: u16,
    length: u16,
}

const MACHINES: [&str; 3] = ["saw", "lathe", "paint"];

defrel! {
    /// The tasks of a job, one after another, between `from` and `end`.
    fn job(name: char, steps: Vec<(usize, u16)>, from: u16, end: u16) -> Vec<Task> {
        matche!(steps {
            [] => { from <= end; [] }
            [(machine, length), ..later] => fresh!(|start| {
                from <= start;
                [Task { job: name, machine, start, length }, ..job(name, later, start + length, end)]
            }),
        })
    }

    fn apart(first: Task, second: Task) {
        matche!((first, second) {
            (Task { machine: here, .. }, Task { machine: there, .. }) => here != there,
            (Task { machine, start: a, length, .. }, Task { machine, start: b, .. }) => a + length <= b,
            (Task { machine, start: a, .. }, Task { machine, start: b, length, .. }) => b + length <= a,
        })
    }

    fn all_apart(tasks: Vec<Task>) {
        matche!(tasks { [] => {}, [task, ..rest] => { all_ofo(|other| apart(task, other), rest); all_apart(rest) } })
    }
}

fn main() -> Result<(), kanren::Error> {
    let best = run!(|end, tasks| fd::minimise(end, || {
        end in 0..=40;
        tasks == flatteno([
            job('A', [(0, 3), (1, 2), (2, 2)], 0, end),
            job('B', [(0, 2), (2, 1), (1, 4)], 0, end),
            job('C', [(1, 4), (2, 3)], 0, end),
            job('D', [(2, 2), (0, 3), (1, 1)], 0, end),
        ]);
        all_apart(tasks)
    }));
    let (end, tasks) = best.depth_first().first()?.unwrap_or_default();
    for (index, name) in MACHINES.iter().enumerate() {
        let busy = |task: &&Task, time| {
            task.machine == index && (task.start..task.start + task.length).contains(&time)
        };
        let line = (0..end)
            .map(|time| tasks.iter().find(|task| busy(task, time)).map_or('.', |task| task.job));
        println!("{name:>5} {}", String::from_iter(line));
    }
    println!("The shortest schedule takes {end} hours.");
    Ok(())
}
