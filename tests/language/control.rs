//! The order of answers, matching, and committed choice.

use crate::{NONE, Nat, appendo, membero, nato, nevero, printed};
use kanren::goal::{all, any};
use kanren::prelude::*;

#[test]
fn append_runs_in_every_direction() {
    assert_eq!(run!(|w| appendo([1], [2, 3], w)).to_vec().unwrap(), [[1, 2, 3]]);
    assert_eq!(
        printed(run!(|a, b| appendo(a, b, [1, 2]))),
        ["([], [1, 2])", "([1], [2])", "([1, 2], [])"]
    );
    assert_eq!(
        printed(run!(3, |list: Vec<i32>| appendo(_, [7], list))),
        ["[7]", "[_0, 7]", "[_0, _1, 7]"]
    );
    assert_eq!(printed(run!(0, |list: Vec<i32>| appendo(_, [7], list))), NONE);
}

#[test]
fn clauses_take_turns_at_each_call() {
    let query = run!(|x| conde!(membero(x, [1, 2, 3]), membero(x, [10, 20]), x == 100));
    assert_eq!(query.to_vec().unwrap(), [1, 100, 10, 2, 20, 3]);
}

#[test]
fn a_branch_that_never_ends_hides_no_answer() {
    defrel! { fn left_recursive(x: i32) { conde!(left_recursive(x), x == 1) } }
    assert_eq!(run!(3, |x| left_recursive(x)).to_vec().unwrap(), [1, 1, 1]);
    assert_eq!(run!(|x| conde!(nevero(), x == 5)).first().unwrap(), Some(5));
}

#[test]
fn a_query_without_variables_answers_yes_once_or_no() {
    assert_eq!(run!(|| nato(_)).to_vec().unwrap(), [()]);
    assert!(!run!(|| fail()).holds().unwrap());
}

#[test]
fn every_matching_arm_is_tried() {
    let pair = (1, [2, 2]);
    let query = run!(|arm| matche!(pair {
        (1, _) => arm == 'a',
        (2, _) => arm == 'b',
        (_, [same, same]) => arm == 'c',
        (0, _) | (1, _) => arm == 'd',
        _ => arm == 'e',
    }));
    assert_eq!(query.to_vec().unwrap(), ['a', 'c', 'd', 'e']);
}

#[test]
fn conda_keeps_all_answers_of_the_first_test_that_has_one() {
    let query = run!(
        |x, y| conda!(membero(x, []) => y == 'a', membero(x, [1, 2]) => y == 'b', _ => y == 'c')
    );
    assert_eq!(query.to_vec().unwrap(), [(1, 'b'), (2, 'b')]);
    assert_eq!(printed(run!(|x| conda!(x == 1 => fail(), _ => x == 2))), NONE);
}

#[test]
fn condu_and_once_keep_the_first_answer() {
    assert_eq!(run!(|n| condu!(nato(n) => {}, _ => fail())).to_vec().unwrap(), [Nat::Z]);
    assert_eq!(
        run!(|n, x| {
            once!(nato(n));
            membero(x, [1, 2])
        })
        .count(),
        2
    );
}

#[test]
fn other_branches_run_while_a_test_is_undecided() {
    let query =
        run!(|x| conde!(conda!(membero(0, [1, 2, 3, 4]) => x == 1, _ => x == 2), membero(x, [3])));
    assert_eq!(query.to_vec().unwrap(), [3, 2]);
    assert_eq!(
        run!(|x| conde!(conda!(nevero() => {}, _ => x == 1), x == 2)).first().unwrap(),
        Some(2)
    );
}

#[test]
fn goals_are_values() {
    fn small(x: Term<i32>) -> impl Goal {
        conde!(x == 1, x == 2, x == 3)
    }
    fn none_of(x: Term<i32>, excluded: &[i32]) -> BoxedGoal<'_> {
        all(excluded.iter().map(|n| goal!(x != n)))
    }
    assert_eq!(
        run!(|x| {
            small(x);
            (none_of(x, &[2]).boxed())
        })
        .to_vec()
        .unwrap(),
        [1, 3]
    );

    let stored = vec![goal!(succeed()), goal!(fail()), once!(nato(_))];
    let either = any(stored);
    assert_eq!(
        run!(|x| {
            either;
            x == 1
        })
        .count(),
        2
    );
    assert_eq!(
        run!(|x| {
            either;
            either;
            x == 1
        })
        .count(),
        4
    );
}
