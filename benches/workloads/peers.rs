//! The same workloads in other systems, whose programs are in `benches/peers`.

use crate::measure::{Workload, output_of};
use crate::prolog;
use std::path::Path;
use std::process::Command;
use std::sync::Once;

const PEERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// A command for each peer that has `workload`. It prints what one of ours does.
pub fn of(workload: &Workload) -> Vec<(&'static str, Command)> {
    let size = workload.size.to_string();
    let name = workload.name.rsplit('/').next().unwrap_or_default();
    let mut peers = match workload.name.split('/').next() {
        Some("depth-first") if prolog::WORKLOADS.iter().any(|it| it.name == workload.name) => {
            vec![swi(&["programs.pl"]), gnu(&["programs.pl"])]
        }
        Some("depth-first") => vec![swi(&["classic.pl"]), gnu(&["classic.pl"])],
        Some("domains") => {
            vec![swi(&["swi_domains.pl", "domains.pl"]), gnu(&["gnu_domains.pl", "domains.pl"])]
        }
        Some("datalog") if name == "closure" => vec![swi(&["tables.pl"]), ascent()],
        Some("datalog") => vec![ascent()],
        Some("edits") => vec![swi(&["tables.pl"])],
        Some("grammar") => vec![swi(&["grammar.pl"])],
        Some("solver") => vec![gecode()],
        _ => Vec::new(),
    };
    peers.iter_mut().for_each(|(_, command)| _ = command.args([name, &size]));
    peers
}

fn swi(files: &[&str]) -> (&'static str, Command) {
    let mut command = Command::new("swipl");
    command.current_dir(PEERS).args(["-O", "--stack-limit=4g", "-g", "main", "-t", "halt"]);
    command.args(files).args(["swi.pl", "measure.pl", "--"]);
    ("SWI-Prolog", command)
}

fn gnu(files: &[&str]) -> (&'static str, Command) {
    let program = Path::new(SCRATCH).join(files[0]).with_extension("");
    let mut compile = Command::new("gplc");
    compile.current_dir(PEERS).args(["--no-top-level", "--fast-math", "-o"]).arg(&program);
    output_of(compile.args(files).args(["gnu.pl", "measure.pl"]));
    let mut command = Command::new(program);
    command.envs([("GLOBALSZ", "1000000"), ("LOCALSZ", "100000"), ("TRAILSZ", "100000")]);
    ("GNU Prolog", command)
}

fn gecode() -> (&'static str, Command) {
    static COMPILED: Once = Once::new();
    let program = Path::new(SCRATCH).join("gecode");
    COMPILED.call_once(|| {
        let mut compile = Command::new("c++");
        compile.current_dir(PEERS).args(["-O3", "-DNDEBUG", "gecode.cpp", "-o"]).arg(&program);
        let libraries = ["minimodel", "search", "int", "kernel", "support"];
        output_of(compile.args(libraries.map(|library| format!("-lgecode{library}"))));
    });
    ("Gecode", Command::new(program))
}

fn ascent() -> (&'static str, Command) {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(Path::new(PEERS).join("ascent"));
    command.args(["run", "--quiet", "--release", "--target-dir", SCRATCH, "--"]);
    ("ascent", command)
}

/// The answers that `command` prints, sorted, without what differs between the systems' notations:
/// punctuation, case, and the names of types, fields and constructors with fields.
pub fn shown(command: &mut Command) -> Vec<String> {
    let words = |line: &str| {
        let line = line.replace(" {", "{").to_lowercase();
        let tokens = line.split_inclusive(|c: char| !c.is_alphanumeric());
        let data = tokens.filter(|token| !token.ends_with([':', '{', '(']));
        let data = data.map(|token| token.trim_matches(|c: char| !c.is_alphanumeric()));
        data.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    let mut lines: Vec<String> = output_of(command.env("SHOW", "1")).lines().map(words).collect();
    lines.pop();
    lines.sort();
    lines
}
