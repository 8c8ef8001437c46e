//! Relations as strategies of proptest.

use crate::terms::{Expr, Type, typed};
use crate::trees::red_black;
use kanren::lists::membero;
use kanren::prelude::*;
use kanren::testing::answers;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

fn runner(seed: u8) -> TestRunner {
    let config = Config { failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
}

/// What the first value that `is_faulty` shrinks to, for each of some seeds.
fn shrunk<S: Strategy>(strategy: S, is_faulty: impl Fn(&S::Value) -> bool) -> Vec<S::Value> {
    let test = |value| if is_faulty(&value) { Err(TestCaseError::fail("faulty")) } else { Ok(()) };
    let shrink = |seed| match runner(seed).run(&strategy, test) {
        Err(TestError::Fail(_, value)) => value,
        outcome => panic!("no value is faulty: {outcome:?}"),
    };
    (0..5).map(shrink).collect()
}

#[test]
fn numbers_shrink_to_the_edge_of_the_fault_or_of_their_domain() {
    let numbers = || answers(0..=0, || run!(|x: i32| x in 100..100_000));
    assert_eq!(shrunk(numbers(), |&x| x >= 1234), [1234; 5]);
    assert_eq!(shrunk(numbers(), |_| true), [100; 5]);
}

#[test]
fn a_list_shrinks_to_the_items_that_matter() {
    let lists = answers(10..=20, || run!(|list: Vec<u8>| membero(7, list)));
    for mut list in shrunk(lists, |list| list.iter().any(|&item| item >= 200)) {
        list.sort_unstable();
        assert_eq!(list, [7, 200]);
    }
}

#[test]
fn terms_stay_well_typed_while_they_shrink() {
    let terms = answers(20..=50, || run!(|term| typed([], term, Type::Int)));
    let least = shrunk(terms, |term| {
        assert!(run!(|| typed([], term, Type::Int)).holds().unwrap());
        term.nodes().iter().any(|node| matches!(node, Expr::Num(100..)))
    });
    assert_eq!(least, vec![Expr::Num(100); 5]);
}

#[test]
fn trees_stay_valid_while_they_shrink() {
    let trees = answers(20..=50, || run!(|tree| red_black(tree, 100)));
    let least = shrunk(trees, |tree| {
        assert!(run!(|| red_black(tree, 100)).holds().unwrap());
        tree.keys().len() >= 3
    });
    assert!(least.iter().all(|tree| tree.keys() == [0, 1, 2]), "{least:?}");
}

#[test]
fn a_query_without_answers_aborts_the_test() {
    let nothing = answers(5..=5, || run!(|list: Vec<u8>| list == []));
    let Err(TestError::Abort(reason)) = runner(0).run(&nothing, |_| Ok(())) else { panic!() };
    assert!(reason.message().contains("no answer with a size in 5..=5"), "{reason}");
}
