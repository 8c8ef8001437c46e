//! A search that cannot succeed says so.

use crate::drawn;
use kanren::Error;
use kanren::lists::membero;
use kanren::prelude::*;

defrel! {
    fn forever() { conde!(forever(), forever()) }

    fn stuck() { stuck() }
}

#[test]
fn a_query_without_answers_ends() {
    let query = run!(|x| {
        membero(x, [1, 2, 3]);
        membero(x, [4, 5])
    });
    assert_eq!(query.random(1, 0..=5).to_vec(), Ok(Vec::new()));
}

#[test]
fn sizes_that_no_answer_has_are_an_error() {
    for (least, most) in [(0, 2), (4, 9), (3, 2)] {
        let mut query = run!(|list: Vec<u8>| list == [_, _, _]).random(1, least..=most);
        let error = query.next().unwrap().unwrap_err();
        assert!(matches!(error, Error::NothingDrawn { is_certain: true, .. }), "{error}");
        assert!(query.next().is_none());
    }
}

#[test]
fn a_search_without_end_gives_up() {
    let error = run!(|| forever()).random(1, 0..=0).first().unwrap_err();
    assert!(matches!(error, Error::NothingDrawn { is_certain: false, .. }), "{error}");
    let error = run!(|| forever()).random(1, 0..=0).max_steps(1000).first().unwrap_err();
    assert!(matches!(error, Error::StepLimit { .. }), "{error}");
}

#[test]
fn a_branch_without_end_is_left() {
    assert_eq!(drawn(20, 0..=0, run!(|x| conde!(stuck(), x == 1))), [1; 20]);
}

#[test]
fn many_draws_take_no_more_memory_than_few() {
    let query = run!(|list: Vec<u8>| membero(7, list)).max_memory(1 << 18);
    assert!(drawn(5000, 20..=30, query).iter().all(|list| list.contains(&7)));
}
