//! Random search on the relations of `examples/generators.rs`. Each workload checks its variety.

#[path = "../../examples/generators/terms.rs"]
mod terms;
#[path = "../../examples/generators/trees.rs"]
mod trees;

use crate::measure::{Sample, Workload, workload};
use kanren::prelude::*;
use std::collections::HashSet;
use std::mem::discriminant;
use std::time::Instant;

pub const WORKLOADS: &[Workload] =
    &[workload("random/terms", 10_000, terms), workload("random/trees", 2_000, trees)];

const CONSTRUCTORS: usize = 8;
const LEAST_TERMS_A_SECOND: f64 = 5_000.0;
const KEYS: i32 = 1_000;

fn drawn<T: Logic + Eq + std::hash::Hash>(query: Query<'_, T>) -> (Vec<T>, Sample) {
    let start = Instant::now();
    let values = query.to_vec().expect("the workload has answers of its sizes");
    let sample = Sample { answers: values.len(), time: start.elapsed() };
    let distinct = HashSet::<&T>::from_iter(&values).len();
    assert!(distinct * 100 >= values.len() * 99, "only {distinct} answers are distinct");
    (values, sample)
}

fn terms(count: usize) -> Sample {
    let (terms, sample) = drawn(run!(count, |term| terms::typed([], term, _)).random(1, 20..=50));
    assert!(terms.iter().all(|term| (20..=50).contains(&term.nodes().len())));
    let used: HashSet<_> = terms.iter().flat_map(terms::Expr::nodes).map(discriminant).collect();
    assert_eq!(used.len(), CONSTRUCTORS);
    let rate = count as f64 / sample.time.as_secs_f64();
    assert!(
        cfg!(debug_assertions) || rate >= LEAST_TERMS_A_SECOND,
        "only {rate:.0} terms a second"
    );
    sample
}

fn trees(count: usize) -> Sample {
    let (trees, sample) =
        drawn(run!(count, |tree| trees::red_black(tree, KEYS)).random(1, 20..=50));
    let keys: HashSet<i32> = trees.iter().flat_map(trees::Tree::keys).collect();
    assert_eq!(keys, HashSet::from_iter(0..KEYS));
    sample
}
