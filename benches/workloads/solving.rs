//! Problems for a constraint solver, with the models that `benches/peers/gecode.cpp` has.

#[path = "../../examples/job_shop/model.rs"]
mod model;
#[path = "../../examples/job_shop/shop.rs"]
mod shop;

use crate::measure::{Sample, Workload, time, values, workload};
use kanren::fd;
use kanren::lists::{all_ino, appendo, lasto, lengtho};
use kanren::prelude::*;
use shop::Shop;

macro_rules! shop {
    ($name:literal) => {
        workload(concat!("solver/shops/", $name), 1, |_| makespan($name))
    };
}

pub const WORKLOADS: &[Workload] = &[
    workload("solver/golomb", 10, golomb),
    workload("solver/magic", 100, |size| values(10, || magic_series(size, false))),
    workload("solver/magic_by_counts", 100, |size| values(10, || magic_series(size, true))),
    shop!("ft06"),
    shop!("la01"),
    shop!("la02"),
    shop!("la03"),
    shop!("la04"),
    shop!("la16"),
    shop!("ft10"),
];

defrel! {
    /// The distances from `mark` to each later one, of which the first is `gaps` gaps away.
    fn distances_from(mark: i32, gaps: i32, later: Vec<i32>) -> Vec<i32> {
        matche!(later {
            [] => [],
            [other, ..rest] => fresh!(|distance| {
                distance == other - mark;
                distance >= gaps * (gaps + 1) / 2;
                [distance, ..distances_from(mark, gaps + 1, rest)]
            }),
        })
    }

    fn distances(marks: Vec<i32>) -> Vec<i32> {
        matche!(marks {
            [] => [],
            [mark, ..later] => appendo(distances_from(mark, 1, later), distances(later)),
        })
    }

    /// Each item from the one at `index` on says how often its index occurs in `series`.
    fn counts(index: usize, items: Vec<usize>, series: Vec<usize>) {
        matche!(items {
            [] => {}
            [item, ..rest] => { fd::count(series, index, item); counts(index + 1, rest, series) }
        })
    }
}

fn golomb(size: usize) -> Sample {
    let longest = (size * size) as i32;
    least_cost(|| {
        let rulers = run!(|length, marks| fresh!(|all, first| {
            lengtho(marks, size);
            all_ino(marks, 0, longest);
            marks == [0, .._];
            lasto(marks, length);
            all == distances(marks);
            fd::all_different(all);
            all == [first, .._];
            first < lasto(all);
            fd::label(marks)
        }));
        rulers.depth_first()
    })
}

/// It counts each value by a constraint of its own, or else all by one.
fn magic_series(size: usize, is_separate: bool) -> Query<'static, Vec<usize>> {
    let query = Query::new(move |series: Term<Vec<usize>>| {
        goal! {
            lengtho(series, size);
            all_ino(series, 0, size - 1);
            conde!(
                { is_separate == true; counts(0, series, series) },
                { is_separate == false; fd::cardinality(series, { Vec::from_iter(0..size) }, series) },
            );
            fd::sum(series, size);
            fd::weighted_sum({ Vec::from_iter(0..size) }, series, size);
            fd::label_with(series, { fd::VariableOrder::InOrder }, { fd::ValueOrder::Descending })
        }
    });
    query.depth_first()
}

/// Whether `workload` has its input. The shops are files in the folder that `SHOPS` names.
pub fn can_run(workload: &Workload) -> bool {
    !workload.name.starts_with("solver/shops/") || std::env::var_os("SHOPS").is_some()
}

fn makespan(name: &str) -> Sample {
    let path = format!("{}/{name}.txt", std::env::var("SHOPS").unwrap_or_default());
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let shop = Shop::parse(&text).expect("the shop is well formed");
    least_cost(|| model::schedules(&shop))
}

/// Its one answer is the cost, since two solvers need not find the same solution.
fn least_cost<'a, C, T>(query: impl Fn() -> Query<'a, (C, T)>) -> Sample
where
    C: fd::Discrete + std::fmt::Display,
    T: Logic,
{
    time(1, || {
        let best = query().least_cost().solve().ok().flatten().filter(|best| best.is_proved());
        let cost = best.expect("the workload has a proved optimum").cost;
        if std::env::var_os("SHOW").is_some() {
            println!("{cost}");
        }
        vec![cost]
    })
}
