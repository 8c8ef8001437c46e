//! `#[logic(skip)]`.

use crate::printed;
use crate::round_trips::tabled_copy;
use kanren::prelude::*;
use std::ops::Range;

#[derive(Logic, Clone, Debug, PartialEq, serde::Serialize)]
enum Expr {
    Number(
        #[logic(skip)]
        #[serde(skip)]
        Range<usize>,
        i32,
    ),
    Negated {
        operand: Box<Expr>,
        #[logic(skip = 7..7)]
        #[serde(skip)]
        span: Range<usize>,
    },
}

fn negated(number: i32, start: usize) -> Expr {
    Expr::Negated { operand: Box::new(Expr::Number(start + 1..9, number)), span: start..9 }
}

#[test]
fn it_takes_no_part_in_unification() {
    let [here, there, other] = [negated(1, 0), negated(1, 4), negated(2, 0)];
    assert!(
        run!(|x: Expr| {
            x == here;
            x == there;
            x != other
        })
        .holds()
        .unwrap()
    );
    assert!(
        !run!(|x: Expr| {
            x == here;
            x != there
        })
        .holds()
        .unwrap()
    );
    assert_eq!(Facts::from_iter([here, there, other]).len(), 2);
}

#[test]
fn answers_get_the_default_or_the_given_value() {
    let expr = negated(1, 0);
    let expected = Expr::Negated { operand: Box::new(Expr::Number(0..0, 1)), span: 7..7 };
    assert_eq!(run!(|x: Expr| tabled_copy(expr, x)).to_vec().unwrap(), [expected]);
}

#[test]
fn a_constructor_leaves_nothing_unknown_there() {
    let built = || run!(|x| x == Expr::Negated { operand: Expr::Number(_, 1), .. });
    assert_eq!(printed(built()), ["Expr::Negated { operand: Expr::Number(_, 1), span: _ }"]);
    assert!(built().next().unwrap().unwrap().is_ground());
    assert!(
        !run!(|x| {
            x == Expr::Number(_, 1);
            x != Expr::Number(_, 1)
        })
        .holds()
        .unwrap()
    );
    let expr = negated(5, 2);
    let numbers =
        run!(|n| matche!(expr { Expr::Negated { operand: Expr::Number(_, {n}), span: _ } => {} }));
    assert_eq!(numbers.to_vec().unwrap(), [5]);
}

#[test]
fn its_type_need_not_be_a_logic_type() {
    #[derive(Logic)]
    struct Noted<T, Note> {
        value: T,
        #[logic(skip)]
        note: Note,
        #[logic(skip = &[1])]
        bytes: &'static [u8],
    }
    let query = run!(|x: Noted<u8, std::cell::Cell<f32>>| x == Noted { value: 3, .. });
    let Noted { value, note, bytes } = query.first().unwrap().unwrap();
    assert_eq!((value, note.get(), bytes), (3, 0.0, &[1][..]));
}

#[cfg(feature = "serde")]
#[test]
fn it_is_left_out_of_a_serialised_answer() {
    let expr = negated(1, 0);
    let answer = run!(|x: Expr| x == expr).next().unwrap().unwrap();
    crate::round_trips::check_written(&answer, &expr);
}
