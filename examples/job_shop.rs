//! A job shop: each job visits machines in its own order, a machine does one thing at a time, and
//! all should be done as early as can be. This proves the least makespan, and draws the schedule.
//!
//! `cargo run --release --example job_shop -- FILE` reads a shop in the form of the OR-Library.

#[path = "job_shop/model.rs"]
mod model;
#[path = "job_shop/shop.rs"]
mod shop;

use model::Task;
use shop::Shop;
use std::error::Error;
use std::process::ExitCode;

const WORKSHOP: &str = "\
# Four jobs on a saw, a lathe and a spray booth.
4 3
0 3  1 2  2 2
0 2  2 1  1 4
1 4  2 3  0 1
2 2  0 3  1 1
";

/// The most columns of the drawing.
const WIDTH: i64 = 100;

fn main() -> ExitCode {
    match solve(std::env::args_os().nth(1).map(Into::into)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn solve(path: Option<std::path::PathBuf>) -> Result<(), Box<dyn Error>> {
    let shop = match path {
        Some(path) => {
            let in_file = |error: &dyn Error| format!("{}: {error}", path.display());
            let bytes = std::fs::read(&path).map_err(|error| in_file(&error))?;
            Shop::parse(&String::from_utf8_lossy(&bytes)).map_err(|error| in_file(&error))?
        }
        None => Shop::parse(WORKSHOP)?,
    };
    let best = model::schedules(&shop).least_cost().solve()?.ok_or("the shop has no schedule")?;
    draw(&best.value, shop.machines, best.cost);
    match best.limit {
        Some(limit) => Err(format!("a makespan of {} is not proved least: {limit}", best.cost))?,
        None => println!("The least makespan is {}", best.cost),
    }
    Ok(())
}

/// A line for each machine, with a letter for each job.
fn draw(tasks: &[Task], machines: usize, makespan: i64) {
    let scale = (makespan + WIDTH - 1) / WIDTH;
    let letters: Vec<char> = ('A'..='Z').chain('a'..='z').collect();
    for machine in 0..machines {
        let mark = |time: i64| {
            let is_running = |task: &&Task| {
                task.machine == machine && (task.start..task.start + task.length).contains(&time)
            };
            tasks.iter().find(is_running).map_or('.', |task| letters[task.job % letters.len()])
        };
        let line: String = (0..makespan).step_by(scale.max(1) as usize).map(mark).collect();
        println!("machine {machine:>2} {line}");
    }
    if scale > 1 {
        println!("A column is {scale} units of time.");
    }
}
