//! `!=`, `absento`, the kinds, and finite types.

use crate::{NONE, Nat, membero, printed};
use kanren::goal::all;
use kanren::prelude::*;

#[test]
fn an_unknown_absent_part_is_checked_in_either_order() {
    for (value, expected) in
        [(sexp!(kiwi), 0), (sexp!((kiwi)), 0), (sexp!(()), 0), (sexp!(lime), 1)]
    {
        assert_eq!(
            run!(|w| {
                absento(w, sexp!((fig(kiwi))));
                w == value
            })
            .count(),
            expected
        );
        assert_eq!(
            run!(|w| {
                w == value;
                absento(w, sexp!((fig(kiwi))))
            })
            .count(),
            expected
        );
    }
}

#[test]
fn one_differing_part_is_enough() {
    assert_eq!(
        printed(run!(|a, b| {
            (a, b) != (4, 7);
            a == 4;
            b == 9
        })),
        ["(4, 9)"]
    );
    assert_eq!(
        printed(run!(|a, b| {
            (a, b) != (4, 7);
            a == 4;
            b == 7
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|a, b| {
            (a, b) != (4, 7);
            b == 7
        })),
        ["(_0, 7) where _0 != 4"]
    );
    assert_eq!(printed(run!(|a, b| (a, b) != (4, 7))), ["(_0, _1) where (_0, _1) != (4, 7)"]);
    assert_eq!(
        printed(run!(|a, b| {
            a != 4;
            b != 7
        })),
        ["(_0, _1) where _0 != 4, _1 != 7"]
    );
}

#[test]
fn unified_variables_keep_both_sets_of_constraints() {
    assert_eq!(
        printed(run!(|a, b| {
            a != 1;
            b != 2;
            a == b
        })),
        ["(_0, _0) where _0 != 1, _0 != 2"]
    );
    assert_eq!(
        printed(run!(|a, b| {
            symbolo(a);
            numbero(b);
            a == b
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|a: i32, b, c| {
            a != b;
            c == a;
            c == b
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|a: Sexp, b: Sexp| {
            absento(a, b);
            a == b
        })),
        NONE
    );
}

#[test]
fn a_constraint_prints_once() {
    let query = run!(|q| fresh!(|n| {
        numbero(n);
        numbero(n);
        q == sexp!((,n gap ,n))
    }));
    assert_eq!(printed(query), ["(_0 gap _0) where numbero(_0)"]);
    assert_eq!(
        printed(run!(|a: i32, b| {
            a != b;
            b != a
        })),
        ["(_0, _1) where _0 != _1"]
    );
}

#[test]
fn absence_from_a_symbol_is_a_disequality() {
    let expected = ["_0 where symbolo(_0), _0 != moss"];
    assert_eq!(
        printed(run!(|z| {
            symbolo(z);
            absento(sexp!(moss), z)
        })),
        expected
    );
    assert_eq!(
        printed(run!(|z| {
            absento(sexp!(moss), z);
            symbolo(z)
        })),
        expected
    );
}

#[test]
fn constraints_that_cannot_fail_or_that_follow_are_left_out() {
    assert_eq!(
        printed(run!(|x| {
            x != sexp!(1);
            symbolo(x)
        })),
        ["_0 where symbolo(_0)"]
    );
    assert_eq!(printed(run!(|x| x != sexp!((,x)))), ["_0"]);
    assert_eq!(printed(run!(|x: i32| x != _)), ["_0"]);
    assert_eq!(
        printed(run!(|a, b| {
            (a, b) != (4, 7);
            a != 4
        })),
        ["(_0, _1) where _0 != 4"]
    );
    let query = run!(|x| {
        absento(sexp!((a)), x);
        x != sexp!((b a));
        absento(sexp!(a), x)
    });
    assert_eq!(printed(query), ["_0 where absento(a, _0)"]);
}

#[test]
#[allow(deprecated, reason = "the compiler sees that these fail")]
fn the_occurs_check_is_always_on() {
    assert_eq!(printed(run!(|k| k == sexp!((box ,k)))), NONE);
    assert_eq!(printed(run!(|k| sexp!((box ,k)) == k)), NONE);
    assert_eq!(printed(run!(|a: Nat, b| (a, b) == (Nat::S(b), Nat::S(a)))), NONE);
    assert_eq!(printed(run!(|| fresh!(|list: Vec<i32>| list == [1, ..list]))), NONE);
}

#[test]
fn absento_looks_only_at_parts_of_its_own_type() {
    assert_eq!(printed(run!(|| absento(1_u8, (1_i32, Some(2_u8))))), ["()"]);
    assert_eq!(printed(run!(|| absento(2_u8, (1_i32, Some(2_u8))))), NONE);
    assert_eq!(
        printed(run!(|x: Vec<i32>| { absento(1, x); x == [_, .._] })),
        ["[_0, .._1] where _0 != 1, absento(1, _1)"]
    );
    assert_eq!(printed(run!(|x: Vec<char>| absento(1, x))), ["_0"]);
}

#[derive(Logic, Clone, Copy, Debug, PartialEq)]
enum Colour {
    Red,
    Green,
    Blue,
}

#[test]
fn a_finite_type_can_run_out_of_values() {
    assert_eq!(
        printed(run!(|b| {
            b != true;
            b != false
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|x| fresh!(|b| {
            x == 1;
            b != true;
            b != false
        }))),
        NONE
    );
    assert_eq!(printed(run!(|a: (), b| a != b)), NONE);
    assert_eq!(
        printed(run!(|c| {
            c != Colour::Red;
            c != Colour::Green;
            c != Colour::Blue
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|o| {
            o != None;
            o != Some(true);
            o != Some(false)
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|b| {
            [Some(b)] != [Some(true)];
            (b, 1) != (false, 1)
        })),
        NONE
    );
    assert_eq!(
        printed(run!(|p: (bool, bool)| {
            absento(true, p);
            p != (false, false)
        })),
        NONE
    );
    let all_but =
        |last: u8| Query::new(|x: Term<u8>| all((0..=last).map(move |n| goal!(x != n)))).count();
    assert_eq!((all_but(254), all_but(255)), (1, 0));
}

#[test]
fn a_test_whose_variable_has_no_value_left_does_not_commit() {
    let query = run!(|x| fresh!(|b| conda!({ b != true; b != false } => x == 1, _ => x == 2)));
    assert_eq!(printed(query), ["2"]);
}

#[test]
fn a_hidden_finite_variable_that_restricts_the_answer_is_shown() {
    assert_eq!(
        printed(run!(|q: bool| fresh!(|h| {
            q != h;
            h != true
        }))),
        ["_0 where _0 != _1, _1 != true"]
    );
    assert_eq!(printed(run!(|q: bool| q != _)), ["_0"]);
}

#[test]
fn hidden_colourings_exist_exactly_when_a_search_finds_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut colourable = 0;
    for _ in 0..200 {
        let edges: Vec<_> =
            (0..12).map(|_| (rng.usize(..6), rng.usize(..6))).filter(|(a, b)| a != b).collect();
        let distinct =
            |nodes: [Term<Colour>; 6]| all(edges.iter().map(|&(a, b)| goal!(nodes[a] != nodes[b])));
        let colour = |nodes: [Term<Colour>; 6]| {
            all(nodes.map(|node| goal!(membero(node, [Colour::Red, Colour::Green, Colour::Blue]))))
        };
        let holds = |search: bool| {
            Query::new(|(a, b, c, d, e, f)| {
                let nodes = [a, b, c, d, e, f];
                distinct(nodes).and(if search { colour(nodes) } else { succeed().boxed() })
            })
            .holds()
            .unwrap()
        };
        assert_eq!(holds(false), holds(true), "{edges:?}");
        colourable += usize::from(holds(true));
    }
    assert!((20..195).contains(&colourable), "{colourable}");
}
