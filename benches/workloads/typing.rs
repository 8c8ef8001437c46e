//! The example's type checker, on nested lets that each use the one before twice.

#[path = "../../examples/type_checker/rules.rs"]
mod rules;
#[path = "../../examples/type_checker/syntax.rs"]
mod syntax;

use crate::measure::{Sample, Workload, time, workload};

pub const WORKLOADS: &[Workload] =
    &[workload("typing/lets", 1_000, lets), workload("typing/lets", 10_000, lets)];

fn lets(count: usize) -> Sample {
    let lets = (1..=count).map(|n| format!("let f{n} = fun x -> f{0} (f{0} x) in ", n - 1));
    let text = format!("let f0 = fun x -> x in {}f{count}", String::from_iter(lets));
    let (program, _) = syntax::parse(&text).expect("the program is well formed");
    time(1, || Vec::from_iter(rules::principal_type(&program).expect("no limit is reached")))
}
