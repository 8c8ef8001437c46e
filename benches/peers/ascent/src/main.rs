//! The transitive closure of the graph in `benches/workloads/features.rs`.

ascent::ascent! {
    relation edge(u32, u32);
    relation path(u32, u32);
    path(from, to) <-- path(from, via), edge(via, to);
    path(from, to) <-- edge(from, to);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let size: u32 = std::env::args().nth(2).ok_or("expected a workload and its size")?.parse()?;
    let edge = (0..size).flat_map(|n| [(n, (n + 1) % size), (n, (n * 7 + 3) % size)]).collect();
    let mut program = AscentProgram { edge, ..Default::default() };
    let start = std::time::Instant::now();
    program.run();
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    if std::env::var_os("SHOW").is_some() {
        program.path.iter().for_each(|pair| println!("{pair:?}"));
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
    println!("{} {milliseconds} {}", program.path.len(), peak.unwrap_or("NaN").parse::<f64>()? / 1024.0);
    Ok(())
}
