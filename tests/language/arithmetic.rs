//! Operators and comparisons.

use super::*;
use kanren::Error;

#[test]
fn an_equation_solves_for_its_unknown_in_any_goal_order() {
    assert_eq!(printed(run!(|x| x + 3 == 7)), ["4"]);
    assert_eq!(
        printed(run!(|x, y| {
            x * y == 12;
            y == -3
        })),
        ["(-4, -3)"]
    );
    assert_eq!(printed(run!(|x: i64| abs(x) == 3)), ["-3", "3"]);
    assert_eq!(printed(run!(|x: i32| 2 * x == 7)), NONE);
}

#[test]
fn an_open_constraint_prints_with_the_answer() {
    assert_eq!(printed(run!(|x: i64, y| x < y)), ["(_0, _1) where _0 < _1"]);
}

#[test]
fn a_value_outside_the_type_is_no_solution() {
    assert_eq!(printed(run!(|x: u8| x == 200 + 100)), NONE);
    assert_eq!(printed(run!(|x: u8| x + 1 == 0)), NONE);
    assert_eq!(printed(run!(|x: i64| x == -{ i64::MIN })), NONE);
    assert_eq!(printed(run!(|x: u8| x == 200 + 100 - 50)), ["250"]);
    assert_eq!(run!(|x| x == { u128::MAX } - 1).to_vec(), Ok(vec![u128::MAX - 1]));
    assert_eq!(
        run!(|x| x == { u128::MAX } * { u128::MAX } / { u128::MAX }).to_vec(),
        Err(Error::Overflow)
    );
}

#[test]
fn division_rounds_as_in_rust_and_by_zero_has_no_solution() {
    for (a, b) in [(7, 2), (-7, 2), (7, -2), (-7, -2)] {
        assert_eq!(run!(|q| q == (a / b, a % b)).to_vec(), Ok(vec![(a / b, a % b)]));
    }
    assert_eq!(printed(run!(|x: i32| x == 1 / 0)), NONE);
    assert_eq!(printed(run!(|x: i32| x == 1 % 0)), NONE);
}

#[test]
fn floats_compute_forwards_and_unify_by_identity() {
    assert_eq!(
        run!(|y| fresh!(|x| {
            y == x * 2.0;
            x == 1.25
        }))
        .to_vec(),
        Ok(vec![2.5])
    );
    assert_eq!(run!(|| { f64::NAN } == { -f64::NAN }).holds(), Ok(true));
    assert_eq!(
        run!(|x: f64| {
            x == 0.0;
            x == -0.0
        })
        .holds(),
        Ok(false)
    );
}

#[test]
fn text_compares() {
    assert_eq!(
        printed(run!(|s: String| {
            s < "m";
            membero(s, ["zoo", "ant"])
        })),
        ["\"ant\""]
    );
    assert_eq!(
        printed(run!(|s: Symbol| {
            membero(s, ["zoo", "ant"]);
            s > "m"
        })),
        ["\"zoo\""]
    );
    assert_eq!(
        printed(run!(|c| {
            c >= 'b';
            membero(c, ['a', 'b'])
        })),
        ["'b'"]
    );
}

#[test]
fn aliased_variables_share_their_constraints() {
    assert_eq!(printed(run!(|a, b| { a in 5..=8; b in 5..=8; a + b == 14; a == b })), ["(7, 7)"]);
}

#[test]
fn intermediate_values_may_be_negative() {
    let query = run!(|a, b| { a in 0..=4; b in 0..=4; (a - b) * 3 == -9 });
    assert_eq!(query.to_vec(), Ok(vec![(0, 3), (1, 4)]));
}

#[test]
fn nothing_wraps_at_the_edge_of_a_type() {
    assert_eq!(printed(run!(|a: i64| { a in 0..={ i64::MAX }; { i64::MAX } < a })), NONE);
    let square = run!(|a: i64, b| { a in { 1 << 32 }..={ (1 << 32) + 1 }; b in 0..={ i64::MAX }; a * a == b });
    assert_eq!(printed(square), NONE);
}

#[test]
fn a_cycle_of_inequalities_fails_at_once() {
    assert_eq!(
        run!(|a: i64, b| {
            a < b;
            b < a
        })
        .max_steps(1000)
        .holds(),
        Ok(false)
    );
}
