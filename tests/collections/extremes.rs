//! Comparisons at the ends of `u128` and `i128`.

use crate::printed;
use kanren::Error;
use kanren::fd::{self, Discrete};
use kanren::prelude::*;
use std::fmt::Debug;

const HALF: u128 = 1 << 127;
const UNSIGNED: [u128; 9] =
    [0, 5, HALF - 3, HALF - 2, HALF - 1, HALF, HALF + 1, u128::MAX - 1, u128::MAX];
const MIN: i128 = i128::MIN;
const MAX: i128 = i128::MAX;
const SIGNED: [i128; 9] = [MIN, MIN + 1, MIN + 2, MIN + 3, -1, 0, MAX - 2, MAX - 1, MAX];

defrel! {
    /// The first three are goals, and the others their truths.
    fn compares<T: Discrete>(form: u8, x: T, y: T, holds: bool) {
        matche!(form {
            0 => conde!({ holds == true; x < y }, { holds == false; x >= y }),
            1 => conde!({ holds == true; x <= y }, { holds == false; x > y }),
            2 => conde!({ holds == true; x <= x; x != y }, { holds == false; x == y }),
            3 => holds == (x < y),
            4 => holds == (x <= y),
            5 => holds == (x != y),
        })
    }

    #[tabled]
    fn below(x: u128, limit: u128) {
        x < limit
    }
}

fn check<T: Discrete + Copy + Ord + Debug>(values: &[T]) {
    for (a, b) in values.iter().flat_map(|&a| values.iter().map(move |&b| (a, b))) {
        for form in 0..6_u8 {
            let expected = Ok(vec![[a < b, a <= b, a != b][usize::from(form % 3)]]);
            let found = [
                run!(|t| fresh!(|x: T, y| {
                    x == a;
                    y == b;
                    compares(form, x, y, t)
                }))
                .to_vec(),
                run!(|t| fresh!(|x: T, y| {
                    x == a;
                    compares(form, x, y, t);
                    y == b
                }))
                .to_vec(),
                run!(|t| fresh!(|x: T, y| {
                    y == b;
                    compares(form, x, y, t);
                    x == a
                }))
                .to_vec(),
                run!(|t| fresh!(|x: T, y| {
                    compares(form, x, y, t);
                    x == a;
                    y == b
                }))
                .to_vec(),
                run!(|t| fresh!(|x: T, y| {
                    compares(form, x, y, t);
                    y == b;
                    x == a
                }))
                .to_vec(),
            ];
            assert!(found.iter().all(|it| *it == expected), "{form}: {a:?} {b:?} {found:?}");
        }
        let above = run!(|| fresh!(|x: T, _y| {
            x == a;
            _y > x
        }))
        .max_steps(100_000);
        assert_eq!(above.holds(), Ok(Some(&a) != values.last()), "{a:?}");
        let under = run!(|| fresh!(|x: T, _y| {
            x == a;
            _y < x
        }))
        .max_steps(100_000);
        assert_eq!(under.holds(), Ok(a != values[0]), "{a:?}");
        for &c in values {
            let within = run!(|x: T| { x in a..b; x == c }).holds();
            assert_eq!(within, Ok((a..b).contains(&c)), "{c:?} in {a:?}..{b:?}");
        }
    }
}

#[test]
fn comparisons_are_exact_in_any_order_of_goals() {
    check(&UNSIGNED);
    check(&SIGNED);
    let mut rng = fastrand::Rng::with_seed(5);
    let mut signed: Vec<i128> = (0..6).map(|_| rng.i128(..)).chain([MIN, MAX]).collect();
    let mut unsigned: Vec<u128> = (0..6).map(|_| rng.u128(..)).chain([0, u128::MAX]).collect();
    signed.sort_unstable();
    unsigned.sort_unstable();
    check(&signed);
    check(&unsigned);
}

#[test]
fn ranges_give_their_values() {
    for (a, b) in [(HALF - 5, HALF + 3), (u128::MAX - 3, u128::MAX)] {
        assert_eq!(run!(|x: u128| x in a..=b).to_vec(), Ok(Vec::from_iter(a..=b)));
        let inner = run!(|x: u128| { x != a; x in a..=b; x != b }).to_vec();
        assert_eq!(inner, Ok(Vec::from_iter(a + 1..b)));
        assert_eq!(run!(|n| n == count!(|x: u128| x in a..b)).first(), Ok(Some((a..b).count())));
    }
    for (a, b) in [(MIN, MIN + 5), (MIN + 1, MIN + 2), (MAX - 4, MAX)] {
        assert_eq!(run!(|x: i128| x in a..=b).to_vec(), Ok(Vec::from_iter(a..=b)));
        assert_eq!(run!(|n| n == count!(|x: i128| x in a..=b)).first(), Ok(Some((a..=b).count())));
    }
    assert_eq!(run!(2, |x: i128| x in MIN..0).to_vec(), Ok(vec![MIN, MIN + 1]));
    assert_eq!(run!(|x: i128| x in [MAX, 0, MIN, MAX]).to_vec(), Ok(vec![MIN, 0, MAX]));
}

#[test]
fn an_open_comparison_prints_and_passes_through_a_table() {
    let open = [format!("_0 where _0 < {}", u128::MAX)];
    assert_eq!(printed(run!(|x: u128| x < u128::MAX)), open);
    assert_eq!(printed(run!(|x| below(x, u128::MAX))), open);
    assert_eq!(printed(run!(|x: i128| x <= MAX)), ["_0"]);
    assert_eq!(
        run!(|x| {
            below(x, u128::MAX);
            x == u128::MAX
        })
        .holds(),
        Ok(false)
    );
}

#[test]
fn what_cannot_be_decided_is_an_error_and_never_a_failure() {
    let least = u128::MAX - 3;
    let apart = run!(|x: u128, y, z| {
        kanren::lists::all_ino([x, y, z], least, u128::MAX);
        fd::all_different([x, y, z])
    });
    assert_eq!(apart.holds(), Err(Error::Overflow));
    let cycle = run!(|| fresh!(|x: u128, y| {
        x > HALF;
        x < y;
        y < x
    }))
    .max_steps(1_000_000);
    assert!(matches!(cycle.holds(), Ok(false) | Err(Error::Undecided { .. })));
}

#[test]
fn the_rest_of_the_solver_is_right_or_reports_overflow() {
    let values = [1, HALF - 2, HALF - 1, HALF, u128::MAX];
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        macro_rules! agrees {
            (|$x:ident, $y:ident| $goal:expr, $expected:expr) => {
                let early = run!(|$x: u128, $y: u128| {
                    $x == a;
                    $y == b;
                    $goal
                })
                .holds();
                let late = run!(|$x: u128, $y: u128| {
                    $goal;
                    $x == a;
                    $y == b
                })
                .holds();
                for found in [early, late] {
                    let is_allowed = found == Ok($expected) || found == Err(Error::Overflow);
                    assert!(is_allowed, "{}: {a} {b} {found:?}", stringify!($goal));
                }
            };
        }
        agrees!(|x, y| fd::all_different([x, y]), a != b);
        agrees!(|x, y| fd::count([x, 1], y, 1), (a == b) != (b == 1));
        agrees!(|x, y| fd::element(0, [x, 1], y), a == b);
        agrees!(|x, y| fd::lex_less([x], [y]), a < b);
        agrees!(|x, y| x + 1 == y, a.checked_add(1) == Some(b));
        agrees!(|x, y| x + 2 <= y, a.checked_add(2).is_some_and(|sum| sum <= b));
        agrees!(|x, y| x / y == 1, a / b == 1);
        agrees!(|x, y| x % y == 0, a % b == 0);
        agrees!(|x, y| x * y > 1, a > 1 || b > 1);
        agrees!(|x, y| max(x, y) == x, a >= b);
        agrees!(|x, y| x as i128 == y as i128, a == b && a < HALF);
    }
}

#[test]
fn orders_between_extreme_unknowns_are_decided() {
    for (least, most) in UNSIGNED.into_iter().flat_map(|a| UNSIGNED.map(|b| (a, b))) {
        let chain = run!(|| fresh!(|x: u128, y: u128| {
            least <= x;
            x < y;
            y < most
        }));
        let has_room = most.checked_sub(least).is_some_and(|room| room >= 2);
        assert_eq!(chain.max_steps(100_000).holds(), Ok(has_room), "{least} {most}");
        let cycle = run!(|x: u128, y: u128| {
            least <= x;
            x < y;
            y <= x
        });
        assert_eq!(cycle.max_steps(100_000).holds(), Ok(false), "{least}");
    }
}
