//! The Datalog workloads of `benches/workloads/tables.rs`.

#[path = "../../../workloads/graphs.rs"]
mod graphs;

use ascent::{Dual, ascent};
use std::fmt::Debug;
use std::time::Instant;

ascent! {
    struct Closure;
    relation edge(u32, u32);
    relation path(u32, u32);
    path(from, to) <-- path(from, via), edge(via, to);
    path(from, to) <-- edge(from, to);
}

ascent! {
    struct Joined;
    relation edge(u32, u32);
    relation path(u32, u32);
    path(from, to) <-- path(from, via), path(via, to);
    path(from, to) <-- edge(from, to);
}

ascent! {
    struct Points;
    relation address(u32, u32);
    relation assign(u32, u32);
    relation load(u32, u32);
    relation store(u32, u32);
    relation points(u32, u32);
    points(from, to) <-- address(from, to);
    points(from, to) <-- points(source, to), assign(from, source);
    points(from, to) <-- load(from, pointer), points(pointer, cell), points(cell, to);
    points(from, to) <-- store(pointer, source), points(pointer, from), points(source, to);
}

ascent! {
    struct Cousins;
    relation parent(u32, u32);
    relation cousins(u32, u32);
    cousins(left, right) <-- parent(left, shared), parent(right, shared);
    cousins(left, right) <-- parent(left, aunt), cousins(aunt, uncle), parent(right, uncle);
}

ascent! {
    struct Distance;
    relation road(u32, u32, u32);
    lattice distance(u32, Dual<u32>);
    distance(0, Dual(0));
    distance(to, Dual(so_far + length)) <-- distance(via, ?Dual(so_far)), road(via, to, length);
}

/// Runs a program, and reports the rows of one relation.
macro_rules! measure {
    ($program:ident { $($inputs:tt)* } => $rows:ident, $show:expr) => {{
        let mut program = $program { $($inputs)*, ..Default::default() };
        let start = Instant::now();
        program.run();
        report(start, program.$rows.iter().map($show))
    }};
}

fn report(start: Instant, rows: impl ExactSizeIterator<Item: Debug>) -> Result<(), Box<dyn std::error::Error>> {
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    let count = rows.len();
    if std::env::var_os("SHOW").is_some() {
        rows.for_each(|row| println!("{row:?}"));
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
    println!("{count} {milliseconds} {}", peak.unwrap_or("NaN").parse::<f64>()? / 1024.0);
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, name, size] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("expected a workload and its size".into());
    };
    let size: u32 = size.parse()?;
    match name.as_str() {
        "closure" => measure!(Closure { edge: graphs::ring(size).collect() } => path, |row| row),
        "joined" => measure!(Joined { edge: graphs::ring(size).collect() } => path, |row| row),
        "points" => {
            let [address, assign, load, store] = graphs::statements(size).map(Vec::from_iter);
            measure!(Points { address, assign, load, store } => points, |row| row)
        }
        "cousins" => measure!(Cousins { parent: graphs::parents(size).collect() } => cousins, |row| row),
        "distance" => measure!(Distance { road: graphs::roads(size).collect() } => distance, |(to, length)| (to, length.0)),
        _ => Err(format!("there is no workload `{name}`").into()),
    }
}
