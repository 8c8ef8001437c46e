//! Loops inside a step, tests without a choice, and indexing: none of them can be seen.

use super::*;
use std::sync::atomic::{AtomicUsize, Ordering};

const ONE: Option<i64> = Some(1);

static EVALUATIONS: AtomicUsize = AtomicUsize::new(0);

fn evaluated() -> i64 {
    EVALUATIONS.fetch_add(1, Ordering::Relaxed) as i64
}

defrel! {
    fn countdowno(n: i64) {
        conda!(n == 0 => {}, _ => countdowno(n - 1))
    }

    fn signo(n: i64, flag: bool, sign: i64) {
        condu!(
            { n > 0; n % 2 == 0 } => sign == 2,
            { n > 0; membero(n, [1, 1, 3]) } => sign == 1,
            flag == true => sign == 0,
            n != -1 => sign == -2,
            n < 0 => sign == -1,
        )
    }

    fn signso(items: Vec<i64>, flag: bool, signs: Vec<i64>) {
        matche!(items {
            [] => signs == [],
            [n, ..ns] => fresh!(|sign, rest| {
                signso(ns, flag, rest);
                signo(n, flag, sign);
                signs == [sign, ..rest]
            }),
        })
    }

    /// It has more variables than a task has words.
    fn wideo(a: i64, b: i64, c: i64, d: i64, e: i64, f: i64, total: i64) {
        conda!(
            a > 3 => wideo(a - 1, c, d, e, f, b, total),
            a > 0 => wideo(a - 1, b + 1, c, d, e, f, total),
            _ => total == b + 10 * (c + d + e + f),
        )
    }

    fn kindo(value: Option<i64>, kind: i64) {
        conde!(
            { value == Some(_); kind == 0 },
            { value == ONE; kind == 1 },
            { value == None; kind == 2 },
            kind == 3,
            { Some(2) == value; kind == 4 },
        )
    }

    fn noisyo(items: Vec<i64>, n: i64) {
        conde!(items == [], { items == [{ evaluated() }]; n == 1 })
    }
}

/// An observer makes every step go through the machine's loop, so it gives the steps to expect.
fn assert_unseen<T: Logic>(query: impl Fn() -> Query<'static, T>, expected: &[&str]) {
    let strategies: [fn(Query<'static, T>) -> Query<'static, T>; 4] =
        [Query::interleaving, Query::depth_first, Query::breadth_first, Query::reordering];
    let finish = |mut query: Query<'_, T>| {
        let answers: Vec<_> = query.by_ref().map(|answer| answer.unwrap().to_string()).collect();
        (answers, query.steps())
    };
    assert_eq!(printed(query().depth_first()), expected);
    for strategy in strategies {
        assert_eq!(finish(strategy(query())), finish(strategy(query()).with_statistics()));
    }
    let (_, steps) = finish(query().depth_first());
    for limit in 1..steps {
        let mut stopped = query().depth_first().max_steps(limit);
        let found = stopped.by_ref().take_while(Result::is_ok).count();
        assert_eq!(stopped.steps(), limit);
        let (rest, total) = finish(stopped.max_steps(u64::MAX));
        assert_eq!(rest, expected[found..]);
        assert_eq!(total, steps);
    }
}

#[test]
fn a_test_that_needs_no_choice_takes_the_steps_of_one_that_does() {
    let mut query = run!(|| countdowno(5_000));
    assert!(query.next().unwrap().is_ok());
    // The query; a call and a retry for each number; a call, a commit and a return for 0.
    assert_eq!(query.steps(), 1 + 2 * 5_000 + 3);
    assert_unseen(
        || {
            run!(|n: i64| {
                countdowno(20);
                n == 1
            })
        },
        &["1"],
    );
}

#[test]
fn known_and_unknown_tests_mix() {
    let signs = |flag: bool| move || run!(move |q| signso([4, 3, 5, 0, -1], flag, q));
    assert_unseen(signs(false), &["[2, 1, -2, -2, -1]"]);
    assert_unseen(signs(true), &["[2, 1, 0, 0, 0]"]);
    assert_unseen(|| run!(|flag, q| signso([-1, 2, 0], flag, q)), &["(true, [0, 2, 0])"]);
    assert_unseen(
        || {
            run!(|q| fresh!(|n| {
                membero(n, [2, -1, 1]);
                signso([n, n], false, q)
            }))
        },
        &["[2, 2]", "[-1, -1]", "[1, 1]"],
    );
}

#[test]
fn a_skipped_test_keeps_words_that_do_not_fit_in_a_task() {
    assert_unseen(|| run!(|q| wideo(5, 1, 2, 3, 4, 5, q)), &["126"]);
}

#[test]
fn indexing_finds_every_clause_that_matches() {
    assert_unseen(|| run!(|q| kindo(Some(1), q)), &["0", "1", "3"]);
    assert_unseen(|| run!(|q| kindo(Some(2), q)), &["0", "3", "4"]);
    assert_unseen(|| run!(|q| kindo(None, q)), &["2", "3"]);
    assert_unseen(|| run!(|q| kindo(_, q)), &["0", "1", "2", "3", "4"]);
    assert_unseen(|| run!(|q| kindo(q, 4)), &["Some(2)"]);
}

#[test]
fn the_only_indexed_clause_runs_no_rust_if_a_later_guard_rules_it_out() {
    assert_eq!(run!(|| noisyo([0], 2)).holds(), Ok(false));
    assert_eq!(EVALUATIONS.load(Ordering::Relaxed), 0);
    assert_eq!(run!(|| noisyo([0], 1)).holds(), Ok(true));
}

#[test]
fn the_room_of_an_earlier_query_changes_no_limit() {
    let steps_to_limit = || {
        let items = vec![2; 3_000];
        let mut query = run!(|q| signso(items, true, q)).max_memory(200_000);
        assert!(matches!(query.next(), Some(Err(kanren::Error::MemoryLimit { .. }))));
        query.steps()
    };
    let on_a_new_thread = std::thread::spawn(steps_to_limit).join().unwrap();
    let items = vec![-1; 10_000];
    assert_eq!(run!(|q| signso(items, false, q)).to_vec().unwrap(), [items]);
    assert_eq!(steps_to_limit(), on_a_new_thread);
}

#[test]
fn a_struct_matches_under_each_of_its_names() {
    #[derive(Logic, Clone, Debug)]
    struct Point {
        x: i32,
        y: i32,
    }
    type Corner = Point;
    defrel! {
        fn coordinate(point: Point) -> i32 {
            matche!(point { Point { x, .. } => x, Corner { y, .. } => y })
        }
    }
    assert_eq!(run!(|n| n == coordinate(Point { x: 1, y: 2 })).to_vec().unwrap(), [1, 2]);
}
