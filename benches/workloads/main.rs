//! `cargo bench` prints the time and peak memory of every workload, and `cargo bench -- quines`
//! of those whose names hold that word. `--peers` also runs the Prologs, Gecode and `ascent`.
//! `docs/performance.md` explains the figures.

mod catalogue;
mod drawing;
mod features;
mod graphs;
mod measure;
mod parsing;
mod peers;
mod prolog;
mod reordering;
mod solving;
mod synthesis;
mod tables;
mod typed;
mod typing;
mod untyped;

use measure::{Measurement, Workload};
use std::process::Command;

const RUNS: usize = 5;

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !["--bench", "--peers"].contains(&word.as_str()))
        .collect();
    let groups = [
        catalogue::WORKLOADS,
        prolog::WORKLOADS,
        features::WORKLOADS,
        tables::WORKLOADS,
        reordering::WORKLOADS,
        solving::WORKLOADS,
        parsing::WORKLOADS,
        typing::WORKLOADS,
        drawing::WORKLOADS,
    ];
    let workloads = || groups.into_iter().flatten();
    if let [flag, name, size @ ..] = &arguments[..]
        && flag == "--once"
    {
        let workload =
            workloads().find(|workload| workload.name == name).expect("a workload's name");
        let size = size.first().map_or(workload.size, |size| size.parse().expect("a size"));
        return measure::run_once(workload, size);
    }
    let is_chosen =
        |workload: &&Workload| arguments.iter().all(|word| workload.name.contains(word));
    println!("{:<28} {:>9} {:>9} {:>10} {:>9}", "workload", "size", "answers", "ms", "peak MB");
    for workload in workloads().filter(is_chosen).filter(|it| solving::can_run(it)) {
        report(workload);
    }
}

fn report(workload: &Workload) {
    let has_peers = std::env::args().any(|word| word == "--peers");
    let mut systems = vec![("", child(workload))];
    systems.extend(if has_peers { peers::of(workload) } else { Vec::new() });
    let (names, mut commands): (Vec<_>, Vec<_>) = systems.into_iter().unzip();
    let measurements = Measurement::of(&mut commands, RUNS);
    let ours = &measurements[0];
    println!("{:<28} {:>9} {ours}", workload.name, workload.size);
    for ((peer, theirs), command) in names.iter().zip(&measurements).zip(&mut commands).skip(1) {
        let is_same = ours.answers == theirs.answers
            && peers::shown(&mut child(workload)) == peers::shown(command);
        assert!(is_same, "{peer} has other answers");
        println!(
            "  {peer:<36} {theirs} {:>8.2} times ours",
            theirs.milliseconds / ours.milliseconds
        );
    }
}

fn child(workload: &Workload) -> Command {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark's own path"));
    command.args(["--once", workload.name, &workload.size.to_string()]);
    command
}
