//! Neither chance nor the bounds on size reach into tests and inner searches.

use crate::{drawn, seen};
use kanren::fd;
use kanren::lists::membero;
use kanren::prelude::*;

#[test]
fn once_keeps_its_first_answer() {
    assert_eq!(seen(run!(|x| once!(membero(x, [1, 2, 3])))), [1]);
}

#[test]
fn the_clauses_of_conda_are_drawn_but_not_their_order() {
    let query = run!(|x, y| {
        membero(x, [1, 2]);
        conda!(x == 1 => membero(y, [3, 4]), _ => membero(y, [5, 6]))
    });
    assert_eq!(seen(query), [(1, 3), (1, 4), (2, 5), (2, 6)]);
    assert_eq!(seen(run!(|x| conda!(membero(x, [1, 2, 3]) => {}, _ => x == 4))), [1, 2, 3]);
}

#[test]
fn a_test_that_is_too_large_still_has_its_answer() {
    let query = run!(|list: Vec<u8>| conda!(
        { list == [1, 2, 3]; membero(_, [1, 2]) } => {},
        _ => list == [],
    ));
    assert!(query.random(1, 0..=1).first().is_err());
}

#[test]
fn negation_waits_for_the_random_value() {
    assert_eq!(seen(run!(|x| { x in 0..5; not!(membero(x, [1, 3])) })), [0, 2, 4]);
    let lists = drawn(50, 3..=3, run!(|list: Vec<bool>| not!(membero(true, list))));
    assert!(lists.iter().all(|list| list == &[false; 3]));
}

#[test]
fn an_inner_search_keeps_its_order() {
    let query = run!(|all| all == findall!(|x| membero(x, [3, 1, 2])));
    assert_eq!(seen(query), [[3, 1, 2]]);
}

#[test]
fn an_optimum_stays_one() {
    let query = run!(|x: u8, y| {
        fd::minimise(x, || membero(x, [5, 2, 7]));
        membero(y, [0, 1])
    });
    assert_eq!(seen(query), [(2, 0), (2, 1)]);
}

#[test]
fn it_combines_with_other_settings() {
    let query = || run!(|x| conde!(membero(x, [1, 2]), membero(x, [3, 4])));
    assert_eq!(seen(query().reordering()), [1, 2, 3, 4]);
    assert_eq!(seen(query().within(&[1])), [3, 4]);
    assert_eq!(query().random(1, 0..=0).depth_first().to_vec().unwrap(), [1, 2, 3, 4]);
}
