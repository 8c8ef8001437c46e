//! Workloads for what lies beyond the core language.

#![expect(dead_code, reason = "the examples' `main`s are not run")]

#[path = "../../examples/mcculloch.rs"]
mod mcculloch;
#[path = "../../examples/queens.rs"]
mod queens;
#[path = "../../examples/send_more.rs"]
mod send_more;
#[path = "../../examples/sudoku.rs"]
mod sudoku;

use crate::measure::{Sample, Workload, answers, time, values, workload};
use crate::synthesis;
use kanren::binary::{logo, numeral, powo};
use kanren::prelude::*;

defrel! {
    fn join(front: Vec<u32>, back: Vec<u32>) -> Vec<u32> {
        matche!(front { [] => back, [x, ..rest] => [x, ..join(rest, back)] })
    }
}

pub const WORKLOADS: &[Workload] = &[
    workload("numerals/power", 5, |exponent| {
        values(10, || run!(|n| powo({ numeral(3) }, { numeral(exponent as u128) }, n)))
    }),
    workload("numerals/logarithm", 243, |n| {
        values(10, || run!(|q, r| logo({ numeral(n as u128) }, { numeral(3) }, q, r)))
    }),
    workload("lock", 2, |count| time(1, || mcculloch::combinations().take(count).collect())),
    workload("synthesis", 1, |times| answers(times, synthesis::holes)),
    workload("append/function", 100_000, |size| {
        let items = Vec::from_iter(0..size as u32);
        values(20, || run!(|q| q == join(items, [0])))
    }),
    workload("append/relation", 100_000, |size| {
        let items = Vec::from_iter(0..size as u32);
        values(20, || run!(|q| kanren::lists::appendo(items, [0], q)))
    }),
    workload("domains/queens", 10, |size| values(5, || queens::placements(size as u8))),
    workload("domains/send_more", 1000, |times| values(times, send_more::solutions)),
    workload("domains/sudoku", 5, |times| values(times, || sudoku::solutions(sudoku::PUZZLE))),
    workload("facts/look-ups", 100_000, look_ups),
    workload("facts/look-ups", 1_000_000, look_ups),
    #[cfg(feature = "parallel")]
    workload("parallel/one", 13, |size| answers(1, || queens::placements(size as u8))),
    #[cfg(feature = "parallel")]
    workload("parallel/all", 13, |size| {
        time(1, || {
            kanren::parallel::all(|| queens::placements(size as u8)).expect("no limit is reached")
        })
    }),
];

/// A million queries for scattered keys, after one that builds the index.
fn look_ups(size: usize) -> Sample {
    let size = size as u64;
    let table = &Facts::from_iter((0..size).map(|n| (n, n * 3)));
    let find = |key: u64| run!(|value| table(key, value)).first();
    assert_eq!(find(1), Ok(Some(3)));
    time(1, || (0..1_000_000).filter_map(|n| find(n * 7919 % size).ok()?.map(drop)).collect())
}
