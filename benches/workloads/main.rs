//! `cargo bench` prints the time and peak memory of every workload, and `cargo bench -- quines`
//! of those whose names hold that word. `docs/performance.md` explains the figures.

mod catalogue;
mod measure;
mod typed;
mod untyped;

use catalogue::WORKLOADS;
use measure::{Measurement, Workload};
use std::process::Command;

const RUNS: usize = 5;

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [flag, name, size @ ..] = &arguments[..]
        && flag == "--once"
    {
        let workload =
            WORKLOADS.iter().find(|workload| workload.name == name).expect("a workload's name");
        let size = size.first().map_or(workload.size, |size| size.parse().expect("a size"));
        return measure::run_once(workload, size);
    }
    let is_chosen =
        |workload: &&Workload| arguments.iter().all(|word| workload.name.contains(word));
    println!("{:<28} {:>9} {:>9} {:>10} {:>9}", "workload", "size", "answers", "ms", "peak MB");
    for workload in WORKLOADS.iter().filter(is_chosen) {
        let Measurement { answers, milliseconds, peak_megabytes } =
            Measurement::of(&mut child(workload), RUNS);
        let Workload { name, size, .. } = workload;
        println!("{name:<28} {size:>9} {answers:>9} {milliseconds:>10.2} {peak_megabytes:>9.1}");
    }
}

fn child(workload: &Workload) -> Command {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark's own path"));
    command.args(["--once", workload.name, &workload.size.to_string()]);
    command
}
