//! Writes a recursive Scheme function from examples, by running an interpreter backwards.
//!
//! `cargo run --release --example programs_from_examples [FILE]`
//!
//! The file holds one task, `(name (parameters…) ((arguments…) result)…)`. The last line of the
//! output is the function's body. `docs/synthesis.md` explains the design.

#[path = "programs_from_examples/mod.rs"]
mod synthesiser;

use kanren::Error;
use std::process::ExitCode;
use std::time::Duration;
use synthesiser::{scheme, task::Task};

const APPEND: &str = "(append (xs ys) ((() ()) ()) (((1) (2)) (1 2)) (((3 4) (5 6)) (3 4 5 6)))";
const TIME_LIMIT: Duration = Duration::from_secs(30);

fn read_task() -> Result<Task, String> {
    match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [] => APPEND.parse(),
        [path] => std::fs::read_to_string(path)
            .map_err(|error| error.to_string())
            .and_then(|text| text.parse())
            .map_err(|error| format!("{}: {error}", path.display())),
        _ => Err("give one file that holds a task, or none for `append`".to_owned()),
    }
}

fn solve(task: &Task) -> Result<(), String> {
    let name = &task.name;
    let mut bodies = synthesiser::bodies(task).max_time(TIME_LIMIT);
    let unsolved = |limit| {
        format!("found no body for `{name}` within {limit}; there may be none, or only a large one")
    };
    let body = match bodies.next() {
        Some(Ok(body)) => body,
        Some(Err(Error::TimeLimit { limit, .. })) => return Err(unsolved(format!("{limit:?}"))),
        Some(Err(Error::MemoryLimit { limit, .. })) => {
            return Err(unsolved(format!("{} MiB of memory", limit >> 20)));
        }
        Some(Err(error)) => return Err(error.to_string()),
        None => return Err(format!("no body for `{name}` fits the examples")),
    };
    println!("; The body of {}, found in {} steps:", task.signature(), bodies.steps());
    println!("{}", scheme::body(task, body.term()));
    Ok(())
}

fn main() -> ExitCode {
    match read_task().and_then(|task| solve(&task)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
