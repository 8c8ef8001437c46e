//! Times one workload, in a process of its own so that its peak memory is its own.

use kanren::prelude::*;
use std::fmt;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

pub struct Workload {
    pub name: &'static str,
    pub size: usize,
    pub run: fn(usize) -> Sample,
}

pub const fn workload(name: &'static str, size: usize, run: fn(usize) -> Sample) -> Workload {
    Workload { name, size, run }
}

pub struct Sample {
    pub answers: usize,
    pub time: Duration,
}

/// What a child process reports.
pub struct Measurement {
    pub answers: usize,
    pub milliseconds: f64,
    pub peak_megabytes: f64,
}

/// Times building the query, collecting its answers, and dropping both.
pub fn time<T>(times: usize, collect: impl Fn() -> Vec<T>) -> Sample {
    let start = Instant::now();
    let answers = (0..times).map(|_| black_box(collect()).len()).sum();
    Sample { answers, time: start.elapsed() }
}

/// Collects each answer as an `Answer`. With `SHOW` set, prints them too, to compare with a peer.
pub fn answers<'a, T: Logic>(times: usize, query: impl Fn() -> Query<'a, T>) -> Sample {
    show(&query);
    time(times, || query().collect::<Result<_, _>>().expect("the workload is within the limits"))
}

/// Collects each answer as a Rust value.
pub fn values<'a, T: Logic>(times: usize, query: impl Fn() -> Query<'a, T>) -> Sample {
    show(&query);
    time(times, || query().to_vec().expect("the workload's answers are ground"))
}

fn show<'a, T: Logic>(query: impl Fn() -> Query<'a, T>) {
    if std::env::var_os("SHOW").is_some() {
        query()
            .for_each(|answer| println!("{}", answer.expect("the workload is within the limits")));
    }
}

/// The child's side: runs `workload` once, and prints a line for [`Measurement::of`].
pub fn run_once(workload: &Workload, size: usize) {
    let Sample { answers, time } = (workload.run)(size);
    println!("{answers} {} {}", time.as_secs_f64() * 1e3, peak_megabytes().unwrap_or(f64::NAN));
}

/// The peak resident size, where Linux reports it.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kilobytes.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>9} {:>10.2} {:>9.1}", self.answers, self.milliseconds, self.peak_megabytes)
    }
}

impl Measurement {
    /// The fastest of `runs` runs of each command, whose last line is the three figures. They take
    /// turns, so that a slow spell of the machine falls on all.
    pub fn of(commands: &mut [Command], runs: usize) -> Vec<Measurement> {
        let mut fastest: Vec<_> = commands.iter_mut().map(Measurement::once).collect();
        for _ in 1..runs {
            for (best, next) in fastest.iter_mut().zip(commands.iter_mut().map(Measurement::once)) {
                if next.milliseconds < best.milliseconds {
                    *best = next;
                }
            }
        }
        fastest
    }

    fn once(command: &mut Command) -> Measurement {
        let output = output_of(command);
        let fields = output.lines().last().unwrap_or_default().split_whitespace();
        match fields.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            Ok(&[answers, milliseconds, peak_megabytes]) => {
                Measurement { answers: answers as usize, milliseconds, peak_megabytes }
            }
            _ => panic!("{command:?} printed {output:?}"),
        }
    }
}

pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}
