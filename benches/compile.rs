//! `cargo bench --bench compile` prints what kanren costs a user's build.
//! `docs/performance.md` explains the figures.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CLEAN_BUILDS: usize = 9;
const CHECKS: usize = 3;

const THISERROR_PROGRAM: &str = r#"
    #[derive(Debug, thiserror::Error)]
    #[error("no")]
    struct Refusal;

    fn main() {
        println!("{Refusal}");
    }"#;

/// What is checked, at this size and at twice this size.
type Case = (&'static str, usize, fn(usize) -> String);

const CASES: [Case; 4] = [
    ("relations", 100, relations),
    ("clauses of a conde!", 250, clauses),
    ("goals on two variables", 250, goals),
    ("goals, each with a new variable", 250, chain),
];

fn relations(count: usize) -> String {
    joined(count, "\n", |index| {
        format!(
            "defrel! {{ fn append{index}<T>(front: Vec<T>, back: Vec<T>, whole: Vec<T>) {{ conde!(
                {{ front == []; back == whole }},
                fresh!(|x, xs, ys| {{ front == [x, ..xs]; whole == [x, ..ys]; append{index}(xs, back, ys) }}),
            ) }} }}"
        )
    })
}

fn clauses(count: usize) -> String {
    let clauses = joined(count, ", ", |index| format!("{{ x == {index}; y == \"s{index}\" }}"));
    format!("defrel! {{ fn table(x: i32, y: Symbol) {{ conde!({clauses}) }} }}")
}

fn goals(count: usize) -> String {
    let goals = joined(count / 2, "; ", |index| format!("long(x, {index}); y != {index}"));
    format!("defrel! {{ fn long(x: i32, y: i32) {{ {goals} }} }}")
}

fn chain(count: usize) -> String {
    let inner = joined(count - 1, ", ", |index| format!("v{}", index + 1));
    let goals = joined(count, "; ", |index| format!("link(v{index}, v{})", index + 1));
    format!("defrel! {{ fn link(v0: i32, v{count}: i32) {{ fresh!(|{inner}| {{ {goals} }}) }} }}")
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// A user's package, with one dependency.
struct Package(PathBuf);

impl Package {
    fn new(name: &str, dependency: &str, program: &str) -> Package {
        let package = Package(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        fs::create_dir_all(package.0.join("src")).expect("a writable target folder");
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
        );
        fs::write(package.0.join("Cargo.toml"), manifest).expect("a writable target folder");
        package.set_program(program);
        package.seconds("fetch");
        package
    }

    fn set_program(&self, program: &str) {
        fs::write(self.0.join("src/main.rs"), program).expect("a writable target folder");
    }

    /// Cargo compiles a dependency from git or a registry without incremental compilation, so this
    /// does the same for one by path.
    fn seconds(&self, command: &str) -> f64 {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--quiet"]).current_dir(&self.0);
        cargo.env("CARGO_TARGET_DIR", self.0.join("target")).env("CARGO_INCREMENTAL", "0");
        let start = Instant::now();
        assert!(cargo.status().expect("cargo").success(), "`cargo {command}` has failed");
        start.elapsed().as_secs_f64()
    }

    fn clean_build(&self) -> f64 {
        self.seconds("clean");
        self.seconds("build")
    }

    fn check(&self, items: &str) -> f64 {
        let once = |_| {
            self.set_program(&format!(
                "#![allow(unused)]\nuse kanren::prelude::*;\n{items}\nfn main() {{}}"
            ));
            self.seconds("check")
        };
        median((0..CHECKS).map(once).collect())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let program =
        include_str!("../README.md").split("```").find_map(|block| block.strip_prefix("rust"));
    let dependency = format!("kanren = {{ path = {ROOT:?} }}");
    let ours = Package::new("with-kanren", &dependency, program.expect("the README's program"));
    let peer = Package::new("with-thiserror", "thiserror = \"2\"", THISERROR_PROGRAM);

    let pairs: Vec<_> =
        (0..CLEAN_BUILDS).map(|_| (ours.clean_build(), peer.clean_build())).collect();
    let ratios: Vec<f64> = pairs.iter().map(|(ours, peer)| ours / peer).collect();
    let (with_kanren, with_thiserror) = pairs.into_iter().unzip();
    println!("clean build with kanren     {:.2} s", median(with_kanren));
    println!("clean build with thiserror  {:.2} s", median(with_thiserror));
    println!(
        "ratio                       {:.2}, the median of {ratios:.2?}",
        median(ratios.clone())
    );

    println!("cargo check of nothing      {:.2} s", ours.check(""));
    for (what, size, items) in CASES {
        let small = ours.check(&items(size));
        let large = ours.check(&items(2 * size));
        println!("cargo check of {size} and {} {what}: {small:.2} s and {large:.2} s", 2 * size);
    }
}
