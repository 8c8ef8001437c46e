//! The occurs check on long lists that relations have built. A quadratic walk would take hours.

use kanren::lists::{appendo, lengtho, membero, selecto};
use kanren::prelude::*;

const LONG: usize = 200_000;

defrel! {
    fn filled(count: usize) -> Vec<u8> {
        conda!(count == 0 => [1], _ => [0, ..filled(count - 1)])
    }

    /// Leaves a choice at each item, so that its bindings could be undone.
    fn chosen(count: usize, list: Vec<u8>) {
        conde!(
            fresh!(|rest| { count > 0; list == [0, ..rest]; chosen(count - 1, rest) }),
            { count == 0; list == [1] },
        )
    }

    fn tail(list: Vec<u8>) -> Vec<u8> {
        matche!(list { [_, ..rest] => rest })
    }

    fn drain(list: Vec<u8>) {
        conde!(list == [], { list == [_, ..]; drain(tail(list)) })
    }

    fn split(list: Vec<u8>) -> (u8, Vec<u8>) {
        matche!(list { [first, ..rest] => (first, rest) })
    }

    fn drain_by_pairs(list: Vec<u8>) {
        conde!(list == [], fresh!(|rest| { (_, rest) == split(list); drain_by_pairs(rest) }))
    }

    /// `count` times `x` in front of `end`.
    fn padded(count: usize, end: Sexp) -> Sexp {
        conda!(count == 0 => end, _ => fresh!(|rest| { rest == padded(count - 1, end); sexp!((x . ,rest)) }))
    }

    fn open_ended(count: usize, end: Sexp, list: Sexp) {
        conda!(
            count == 0 => list == end,
            _ => fresh!(|rest| { list == sexp!((x . ,rest)); open_ended(count - 1, end, rest) }),
        )
    }

    fn each_differs(count: usize, x: Sexp, term: Sexp) {
        conda!(count == 0 => {}, _ => { [x] != [term]; each_differs(count - 1, x, term) })
    }

    /// Enough checks of `term` for its parts to be marked.
    fn check_often(count: usize, term: Sexp) {
        conda!(count == 0 => {}, _ => { fresh!(|copy| { _ == [copy]; copy == term }); check_often(count - 1, term) })
    }
}

fn holds_under_both<'a>(query: impl Fn() -> Query<'a, ()>) -> [bool; 2] {
    [query().holds().unwrap(), query().depth_first().holds().unwrap()]
}

#[test]
fn a_function_walks_a_list_however_it_was_built() {
    let all = [true; 2];
    assert_eq!(holds_under_both(|| run!(|| drain(filled(LONG)))), all);
    assert_eq!(
        holds_under_both(|| run!(|| fresh!(|it| {
            chosen(LONG, it);
            drain(it)
        }))),
        all
    );
    assert_eq!(
        holds_under_both(|| run!(|| fresh!(|it| {
            lengtho(it, LONG);
            drain(it)
        }))),
        all
    );
}

#[test]
fn each_tail_is_tried_in_a_branch_that_fails() {
    let of_unknowns = || {
        run!(|| fresh!(|it: Vec<u8>, end| {
            lengtho(it, LONG);
            appendo(_, end, it);
            end == []
        }))
    };
    assert_eq!(holds_under_both(of_unknowns), [true; 2]);
    let selected = || {
        run!(|| fresh!(|item| {
            selecto(item, filled(LONG), _);
            item == 1
        }))
    };
    assert_eq!(holds_under_both(selected), [true; 2]);
}

#[test]
fn tails_are_returned_inside_a_tuple() {
    assert_eq!(holds_under_both(|| run!(|| drain_by_pairs(filled(LONG)))), [true; 2]);
    let after_choices = || {
        run!(|| fresh!(|it| {
            chosen(LONG, it);
            drain_by_pairs(it)
        }))
    };
    assert_eq!(holds_under_both(after_choices), [true; 2]);
    let forked = || {
        run!(|| {
            membero(_, [1, 2]);
            drain_by_pairs(filled(LONG))
        })
    };
    assert_eq!(holds_under_both(forked), [true; 2]);
    assert!(forked().breadth_first().holds().unwrap());
}

#[test]
fn a_cycle_at_the_end_of_a_long_list_is_found() {
    let none = [false; 2];
    assert_eq!(holds_under_both(|| run!(|| fresh!(|end| end == padded(100, end)))), none);
    let by_alias = || {
        run!(|| fresh!(|older, end, list| {
            open_ended(100, end, list);
            check_often(50, list);
            end == older;
            older == list
        }))
    };
    assert_eq!(holds_under_both(by_alias), none);
}

#[test]
fn what_is_ground_on_one_branch_is_not_on_another() {
    let cyclic = || {
        run!(|| fresh!(|end, list| {
            open_ended(100, end, list);
            conde!(
                {
                    end == sexp!(());
                    check_often(50, list);
                    fail()
                },
                {
                    check_often(99, list);
                    end == list
                }
            )
        }))
    };
    assert_eq!(holds_under_both(cyclic), [false; 2]);
    let inside_a_test = || {
        run!(|| fresh!(|end, list| {
            open_ended(100, end, list);
            conda!({ end == sexp!(()); check_often(50, list); fail() } => {}, _ => end == list)
        }))
    };
    assert_eq!(holds_under_both(inside_a_test), [false; 2]);
}

#[test]
fn a_disequality_with_a_long_list_says_no_more_than_was_asked() {
    let answers = run!(1, |x: Sexp| fresh!(|end, list| {
        open_ended(100, end, list);
        membero(end, [sexp!(()), sexp!(y)]);
        each_differs(40, x, list)
    }));
    let expected = format!("_0 where _0 != ({})", ["x"; 100].join(" "));
    assert_eq!(super::printed(answers.depth_first()), [expected]);
}
