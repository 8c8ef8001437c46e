//! An array keeps its length, and a `NonZero` integer is never 0.

use crate::printed;
use kanren::{lists::appendo, prelude::*};
use std::num::{NonZeroI8, NonZeroU16};

#[derive(Logic, Debug, PartialEq)]
struct Server {
    address: [u8; 2],
    port: NonZeroU16,
}

#[derive(Logic, Debug, PartialEq, PartialOrd)]
struct Spare(Option<NonZeroU16>, Vec<[u8; 2]>);

#[test]
fn a_declared_array_has_its_length() {
    let splits = run!(|front: [u8; 2], back| appendo(front, back, [1, 2, 3]));
    assert_eq!(splits.to_vec().unwrap(), [([1, 2], vec![3])]);
    assert_eq!(printed(run!(|_grid: [[u8; 2]; 2]| {})), ["[[_0, _1], [_2, _3]]"]);
    assert!(!run!(|| fresh!(|_pair: [u8; 2]| _pair == [1])).holds().unwrap());
}

#[test]
fn parameters_and_results_keep_their_rules() {
    defrel! {
        fn first<T, const N: usize>(items: [T; N], item: T) { items == [item, ..] }
        fn first_of_two(items: [u8; 2], item: u8) { items == [item, ..] }
        fn less_one(number: i8) -> NonZeroI8 { number - 1 }
    }
    assert_eq!(run!(|x| first_of_two([1, 2], x)).to_vec().unwrap(), [1]);
    assert_eq!(run!(|x| first_of_two([1, 2, 3], x)).to_vec().unwrap(), [0; 0]);
    assert_eq!(run!(|x| first::<u8, 3>([1, 2, 3], x)).to_vec().unwrap(), [1]);
    assert_eq!(run!(|x| { x in 0..=2; less_one(x) < 5 }).to_vec().unwrap(), [0, 2]);
}

#[test]
fn labelling_passes_over_zero() {
    let numbers = run!(|x: NonZeroI8| x in -1..=1).to_vec().unwrap();
    assert_eq!(numbers.iter().map(|x| x.get()).collect::<Vec<_>>(), [-1, 1]);
}

#[test]
fn a_constructor_fails_if_a_field_breaks_its_rule() {
    assert!(run!(|s| s == Server { address: [1, 2], port: 80 }).holds().unwrap());
    assert!(!run!(|s| s == Server { address: [1], port: 80 }).holds().unwrap());
    assert!(!run!(|s| s == Some(Server { address: [1, 2, 3], .. })).holds().unwrap());
    assert!(
        !run!(|s, port| {
            s == Server { port, .. };
            port == 0
        })
        .holds()
        .unwrap()
    );
    assert_eq!(
        printed(run!(|s| s == Server { .. })),
        ["Server { address: [_0, _1], port: _2 } where _2 != 0"]
    );
}

#[test]
fn a_breach_further_in_is_named() {
    let zero = run!(|s| s == Spare(Some(0), [])).to_vec().unwrap_err();
    assert_eq!(zero.to_string(), "`0` stands for a `NonZero` integer");
    let long = run!(|s| s == Spare(_, [[1, 2], [1, 2, 3, ..]])).first().unwrap_err();
    assert_eq!(
        long.to_string(),
        "`[1, 2, 3, .._1]` has length 3 or more, but stands for an array of length 2"
    );
    let projected = run!(|s| {
        s == Spare(None, [[1]]);
        predicate!(|s| s.0.is_none())
    })
    .holds();
    assert_eq!(
        projected.unwrap_err().to_string(),
        "`[1]` has length 1, but stands for an array of length 2"
    );
    let open = run!(|s| s == Spare(None, [[1, ..]])).first();
    assert!(matches!(open, Err(kanren::Error::NotGround { .. })));
}

#[test]
fn a_table_that_compares_results_names_a_breach() {
    defrel! {
        #[tabled(min)]
        fn least() -> Spare { conde!(Spare(Some(1), []), Spare(Some(0), [])) }
        #[tabled(join = |first, _| first)]
        fn joined() -> Spare { conde!(Spare(Some(0), []), Spare(Some(1), [])) }
    }
    for result in [run!(|s| s == least()).first(), run!(|s| s == joined()).first()] {
        assert_eq!(result.unwrap_err().to_string(), "`0` stands for a `NonZero` integer");
    }
}

#[test]
fn values_go_on_after_a_breach() {
    let query = run!(|x: Option<NonZeroI8>| conde!(x == Some(0), x == None));
    assert_eq!(query.values().map(Result::ok).collect::<Vec<_>>(), [None, Some(None)]);
}

#[cfg(feature = "serde")]
#[test]
fn a_breach_is_not_serialised() {
    let answer = run!(|s| s == Spare(None, [[1]])).next().unwrap().unwrap();
    let error = postcard::to_allocvec(&answer.term());
    assert!(error.is_err());
    assert!(serde_json::to_string(&answer).unwrap_err().to_string().contains("array of length 2"));
}
