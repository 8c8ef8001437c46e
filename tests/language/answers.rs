//! What a caller can do with an answer.

use crate::{Nat, appendo, membero};
use kanren::prelude::*;
use kanren::{Constraint, Error, View};
use std::collections::HashSet;

#[test]
fn an_answer_outlives_its_query_and_its_thread() {
    let answer = run!(|x| { x == [1, _, .._]; x != [1, 2] }).next().unwrap().unwrap();
    let shown = std::thread::spawn(move || answer.to_string()).join().unwrap();
    assert_eq!(shown, "[1, _0, .._1] where (_0, _1) != (2, [])");
}

#[test]
fn a_value_with_unknowns_is_an_error_that_shows_them() {
    let mut values = run!(|x| membero(x, [Some(1), Some(_), None])).values();
    assert_eq!(values.next(), Some(Ok(Some(1))));
    let error = values.next().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "the answer is not fully known: Some(_0)");
    assert_eq!(values.collect::<Vec<_>>(), [Ok(None)]);
    assert!(matches!(run!(|n| n == Nat::S(_)).first(), Err(Error::NotGround { .. })));
}

#[test]
fn an_answer_can_be_taken_apart() {
    let answer = run!(|n, list| { n == Nat::S(_); list == [7, _, .._]; list != [7, 8] })
        .next()
        .unwrap()
        .unwrap();
    assert!(!answer.is_ground());
    let View::Constructor { name: "", fields } = answer.term().view() else { panic!("{answer}") };
    assert!(matches!(fields[0].1.view(), View::Constructor { name: "Nat::S", .. }));
    let View::List { items, tail: Some(tail) } = fields[1].1.view() else { panic!("{answer}") };
    assert_eq!(
        (items[0].value(), items[0].value::<u8>(), items[1].value::<i32>()),
        (Some(7), None, None)
    );
    assert!(matches!(tail.view(), View::Unknown(2)));
    let constraints: Vec<_> = answer.constraints().collect();
    assert!(matches!(&constraints[..], [Constraint::Disequality(bindings)] if bindings.len() == 2));
}

#[test]
fn answers_that_print_alike_are_equal() {
    let query = run!(|x: Vec<i32>| conde!(
        fresh!(|a| {
            x == [a];
            a != 1;
            a != 2
        }),
        fresh!(|a| {
            a != 2;
            appendo([], [a], x);
            a != 1
        }),
        x == [_],
    ));
    assert_eq!(query.map(Result::unwrap).collect::<HashSet<_>>().len(), 2);
}

#[test]
fn errors_and_answers_cross_threads() {
    fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug + PartialEq + 'static>(
        value: &T,
    ) -> bool {
        std::thread::scope(|scope| scope.spawn(|| value.clone() == *value).join().unwrap())
    }
    assert!(is_shareable(&run!(|n| n == Nat::S(_)).next().unwrap().unwrap()));
    assert!(is_shareable(&run!(|n| n == Nat::S(_)).first().unwrap_err()));
}
