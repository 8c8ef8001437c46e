//! Labelling that learns, and optimisation under limits.

use kanren::lists::{all_ino, lengtho};
use kanren::prelude::*;
use kanren::{Error, fd};
use std::cell::RefCell;

defrel! {
    fn unattacked(queen: i32, distance: i32, others: Vec<i32>) {
        matche!(others {
            [] => {}
            [other, ..rest] => {
                queen != other; queen != other + distance; queen != other - distance;
                unattacked(queen, distance + 1, rest)
            }
        })
    }

    fn at_peace(queens: Vec<i32>) {
        matche!(queens { [] => {}, [first, ..rest] => { unattacked(first, 1, rest); at_peace(rest) } })
    }

    fn queens(size: i32, rows: Vec<i32>) {
        lengtho(rows, size as usize); all_ino(rows, 1, size); at_peace(rows)
    }

    fn dot(weights: Vec<i64>, amounts: Vec<i64>) -> i64 {
        matche!((weights, amounts) {
            ([], []) => 0,
            ([weight, ..more], [amount, ..rest]) => weight * amount + dot(more, rest),
        })
    }
}

fn searched(size: i32, seed: u64) -> Query<'static, Vec<i32>> {
    Query::new(move |rows: Term<Vec<i32>>| goal! { queens(size, rows); fd::search(rows, seed) })
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

#[test]
fn a_search_gives_each_solution_once_in_an_order_that_its_seed_decides() {
    let labelled = run!(|rows| queens(8, rows)).to_vec().unwrap();
    assert_eq!(labelled.len(), 92);
    let [first, again, other] = [1, 1, 2].map(|seed| searched(8, seed).to_vec().unwrap());
    assert_eq!(first, again);
    assert_ne!(first, other);
    assert_eq!(sorted(first), sorted(labelled.clone()));
    assert_eq!(sorted(searched(8, 1).breadth_first().to_vec().unwrap()), sorted(labelled));
}

#[test]
fn the_shards_of_a_search_have_its_solutions_between_them() {
    let paths = searched(8, 5).shards(7).unwrap();
    assert!(paths.len() > 1);
    let parts = paths.iter().rev().flat_map(|path| searched(8, 5).within(path).to_vec().unwrap());
    assert_eq!(sorted(parts.collect()), sorted(searched(8, 5).to_vec().unwrap()));
}

#[test]
fn a_search_learns_where_the_conflict_is() {
    // Forty free variables come before a few that cannot all differ.
    let hidden_conflict = |is_learning: bool| {
        let query = run!(|free: Vec<u8>| fresh!(|a, b, c, d, all| {
            lengtho(free, 40);
            kanren::lists::appendo(free, [a, b, c, d], all);
            all_ino(free, 0, 1);
            all_ino([a, b, c, d], 0, 2);
            a != b;
            a != c;
            a != d;
            b != c;
            b != d;
            c != d;
            conde!(
                {
                    is_learning == true;
                    fd::search(all, 0)
                },
                {
                    is_learning == false;
                    fd::label(all)
                },
            )
        }));
        query.max_steps(20_000).holds()
    };
    assert_eq!(hidden_conflict(true), Ok(false));
    assert!(matches!(hidden_conflict(false), Err(Error::StepLimit { .. })));
}

#[test]
fn restarts_still_end_in_a_proof() {
    let pigeons = run!(|holes: Vec<i32>| {
        lengtho(holes, 8);
        all_ino(holes, 1, 7);
        at_peace(holes);
        fd::search(holes, 3)
    });
    assert_eq!(pigeons.holds(), Ok(false));
}

#[test]
fn the_optimiser_does_not_creep() {
    let top = 1_i64 << 60;
    let query = run!(|a| fd::maximise(a, || { a in 0..=top; fd::label([a]) }));
    assert_eq!(query.max_steps(5_000).to_vec(), Ok(vec![top]));
}

#[test]
fn a_wide_cost_of_narrow_variables_is_not_tried_value_by_value() {
    let scale = 1_000_000_000_i64;
    let least = run!(|cost: i64| fd::minimise(cost, || fresh!(|x, y| {
        x in 1..=9; y in 1..=9; cost == scale * x / y + scale * y / x
    })));
    assert_eq!(least.max_steps(5_000).to_vec(), Ok(vec![2 * scale]));
}

#[test]
fn a_limit_in_labelling_does_not_suggest_reordering() {
    let error = run!(|rows| queens(20, rows)).max_steps(20_000).holds().unwrap_err();
    assert!(matches!(error, Error::StepLimit { suggests_reordering: false, .. }), "{error}");
}

const WEIGHTS: [i64; 12] = [23, 31, 29, 44, 53, 38, 63, 85, 89, 82, 17, 71];
const WORTHS: [i64; 12] = [92, 57, 49, 68, 60, 43, 67, 84, 87, 72, 30, 99];

fn knapsack(capacity: i64) -> Query<'static, (i64, Vec<i64>)> {
    Query::new(move |(worth, taken): (Term<i64>, Term<Vec<i64>>)| {
        goal! {
            lengtho(taken, 12);
            all_ino(taken, 0, 1);
            dot({ WEIGHTS }, taken) <= capacity;
            worth == dot({ WORTHS }, taken)
        }
    })
}

fn total(amounts: [i64; 12], taken: &[i64]) -> i64 {
    amounts.iter().zip(taken).map(|(amount, taken)| amount * taken).sum()
}

fn best_worth(capacity: i64) -> i64 {
    let sets = (0..1 << 12).map(|set| Vec::from_iter((0..12).map(|item| set >> item & 1)));
    let fitting = sets.filter(|taken| total(WEIGHTS, taken) <= capacity);
    fitting.map(|taken| total(WORTHS, &taken)).max().unwrap()
}

#[test]
fn the_best_solution_is_proved_under_each_strategy() {
    type Strategy = fn(Query<'static, (i64, Vec<i64>)>) -> Query<'static, (i64, Vec<i64>)>;
    let strategies: [Strategy; 5] = [
        Query::interleaving,
        Query::depth_first,
        Query::reordering,
        Query::breadth_first,
        Query::iterative_deepening,
    ];
    for (strategy, capacity) in strategies.into_iter().zip([0, 100, 165, 300, 700]) {
        let best = strategy(knapsack(capacity)).greatest_worth().solve().unwrap().unwrap();
        assert_eq!((best.cost, best.is_proved()), (best_worth(capacity), true));
        assert_eq!(total(WORTHS, &best.value), best.cost);
    }
    assert_eq!(knapsack(-1).least_cost().solve(), Ok(None));
}

#[test]
fn a_limit_leaves_the_best_so_far_and_the_search_can_go_on() {
    let seen = RefCell::new(Vec::new());
    let watch = |worth, taken: Vec<i64>| {
        assert!(total(WEIGHTS, &taken) <= 300 && total(WORTHS, &taken) == worth);
        seen.borrow_mut().push(worth);
    };
    let mut search = knapsack(300).greatest_worth().on_improvement(watch).max_steps(5);
    assert!(matches!(search.solve(), Err(Error::StepLimit { .. })));

    let mut search = search.max_steps(1_000);
    let early = search.solve().unwrap().unwrap();
    assert!(matches!(early.limit, Some(Error::StepLimit { .. })) && !early.is_proved());
    assert_eq!(seen.borrow().last(), Some(&early.cost));

    let best = search.max_steps(u64::MAX).solve().unwrap().unwrap();
    assert!(early.cost < best.cost && best.is_proved());
    assert_eq!(best.cost, best_worth(300));
    assert!(seen.borrow().is_sorted_by(|earlier, later| earlier < later));
}

#[test]
fn a_solution_with_unknown_parts_is_an_error() {
    let open = run!(|cost: u8, _name: String| cost in 3..9).least_cost().solve();
    assert!(matches!(open, Err(Error::NotGround { .. })));
    let mut started = run!(|cost: u8, twice: u8| twice == 2 * cost);
    started.next();
    assert_eq!(started.least_cost().solve(), Err(Error::AlreadyStarted));
}

#[test]
fn a_limit_stops_a_long_propagation_and_loses_nothing() {
    // A cycle that the bounds refute only by going round it for each of its 60,000 values.
    let creeping = || {
        run!(|x: i32, y| {
            x in 0..=60_000; y in 0..=60_000;
            fd::lex_less([0, x], [0, y]);
            fd::lex_less([0, y], [0, x])
        })
    };
    let mut whole = creeping();
    assert!(whole.next().is_none());
    let mut stopped = creeping().max_steps(whole.steps() - 1);
    let Some(Err(Error::StepLimit { busiest, .. })) = stopped.next() else { panic!("no limit") };
    assert!(busiest.iter().any(|share| share.relation == "propagation"));
    assert!(stopped.max_steps(whole.steps()).next().is_none());
}

#[test]
fn goals_that_wake_during_a_long_propagation_still_run() {
    let query = || {
        run!(|first, doubled, x: i32| fresh!(|y| {
            x in 0..=60_000; y in 0..=60_000;
            project!(|first| doubled == { 2 * first });
            // Until `first` is known these hold, and then they creep up to where `y` stops rising.
            fd::lex_at_most([first, y], [7, x]);
            fd::lex_at_most([first, min(x + 1, 60_000)], [7, y]);
            first in 0..=7;
            first == 7
        }))
    };
    assert_eq!(query().to_vec(), Ok(vec![(7, 14, 60_000)]));
    assert_eq!(query().trace(&[], |_| {}).reordering().to_vec(), Ok(vec![(7, 14, 60_000)]));
}
