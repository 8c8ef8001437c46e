//! Reasoning that does not depend on the width of a domain.

#![allow(deprecated, reason = "the lint on variables that are used once")]

mod random;

use super::*;
use fastrand::Rng;
use kanren::fd;

/// Far fewer steps than any of these domains has values.
const STEPS: u64 = 50_000;
const BILLION: i64 = 1_000_000_000;

fn all<T: Logic>(query: Query<'_, T>) -> Vec<T> {
    query.max_steps(STEPS).to_vec().unwrap()
}

macro_rules! assert_refuted {
    (|$($variable:ident $(: $type:ty)?),*| $goal:tt) => {
        let shown = run!(|$($variable $(: $type)?),*| $goal).max_steps(STEPS);
        assert_eq!(printed(shown), NONE, "{}", stringify!($goal));
        let hidden = run!(|| not!(fresh!(|$($variable $(: $type)?),*| $goal))).max_steps(STEPS);
        assert_eq!(hidden.holds(), Ok(true), "{}", stringify!($goal));
        let tested = run!(|| fails!(fresh!(|$($variable $(: $type)?),*| $goal))).max_steps(STEPS);
        assert_eq!(tested.holds(), Ok(true), "{}", stringify!($goal));
    };
}

defrel! {
    fn ascending<T: kanren::Ordered>(first: T, last: T, length: usize) {
        conde!(
            { length == 0; first == last },
            fresh!(|next| { length > 0; first < next; ascending(next, last, length - 1) }),
        )
    }

    fn dot(factors: Vec<i64>, terms: Vec<i64>, total: i64) {
        matche!((factors, terms) {
            ([], []) => total == 0,
            ([a, ..more], [x, ..others]) => fresh!(|rest| { total == a * x + rest; dot(more, others, rest) }),
        })
    }

    fn equations(rows: Vec<(Vec<i64>, i64)>, terms: Vec<i64>) {
        matche!(rows {
            [] => {},
            [(factors, total), ..rest] => { dot(factors, terms, total); equations(rest, terms) },
        })
    }
}

#[test]
fn equations_are_solved_as_they_are_stated() {
    let clash = run!(|| fresh!(|x: i64, y| {
        x + y == 10;
        x + y == 11;
        nevero()
    }));
    assert_eq!(clash.max_steps(100).holds(), Ok(false));
    assert_eq!(
        all(run!(|x: i64, y| {
            x + y == 10;
            x - y == 4
        })),
        [(7, 3)]
    );
    assert_eq!(
        all(run!(|x: i128, y| {
            x + y == 10;
            x - y == 4
        })),
        [(7, 3)]
    );
    let awaited = run!(|n: i32| fresh!(|x: i32, y, z| {
        x + y + z == 10;
        x - y == 4;
        project!(|x| n == { x * 2 });
        z == 0
    }));
    assert_eq!(all(awaited), [14]);
    let three = run!(|x: i32, y, z| {
        x + y + z == 6;
        2 * x - y + z == 3;
        x + 2 * y - 3 * z == -4
    });
    assert_eq!(all(three), [(1, 2, 3)]);
    assert_eq!(
        all(run!(|x: i64, y| {
            x + y <= 10;
            x + y >= 10;
            x - y == 4
        })),
        [(7, 3)]
    );
    assert_eq!(
        all(run!(|x: i64, y| {
            abs(x - y) == 3;
            x + y == 11
        })),
        [(4, 7), (7, 4)]
    );
    assert_refuted!(|x: i64, y| {
        x + y == 10;
        x - y == 3
    });
    assert_refuted!(|x: i128, a, b| {
        x == 6 * a + 1;
        x == 4 * b
    });
}

#[test]
fn square_systems_give_the_point_that_they_were_made_from() {
    let mut rng = Rng::with_seed(1);
    for size in (2..=6).cycle().take(40) {
        let point: Vec<i64> = (0..size).map(|_| rng.i64(-BILLION..BILLION)).collect();
        let row = |diagonal: usize| {
            let mut factors: Vec<i64> = (0..size).map(|_| rng.i64(-9..=9)).collect();
            // A dominant diagonal makes the solution unique.
            factors[diagonal] = 60;
            let total = factors.iter().zip(&point).map(|(a, x)| a * x).sum();
            (factors, total)
        };
        let rows: Vec<(Vec<i64>, i64)> = (0..size).map(row).collect();
        assert_eq!(all(run!(|terms| equations(rows, terms))), [point], "{rows:?}");
    }
}

#[test]
fn cycles_are_refuted_without_creeping() {
    assert_refuted!(|x: i64, y| {
        x < y;
        y < x
    });
    assert_refuted!(|x: i128, y| {
        x < y;
        y < x
    });
    assert_refuted!(|x: i64, y| { x in 0..=BILLION; y in 0..=BILLION; x < y; y < x });
    assert_refuted!(|x: i64, y, d| { d in 1..=5; x + d <= y; y <= x });
    assert_refuted!(|x: i64, y, z| {
        x + y < z;
        z < x + y
    });
    assert_refuted!(|x: i64, y| { max(x, y) < x });
    assert_refuted!(|x: i64, y, z| {
        z < min(x, y);
        max(x, y) < z
    });
    assert_refuted!(|x: i64, y, z| {
        x < z;
        y < z;
        z <= max(x, y)
    });
    assert_refuted!(|x: i32| { abs(x) < x });
    assert_refuted!(|x: i64, y| { abs(x + y) > abs(x) + abs(y) });
    assert_refuted!(|x: i64| { x in 0..=BILLION; max(x, 0) < x });
    assert_refuted!(|x: i64, y| {
        x <= y;
        y <= x;
        x != y
    });
    assert_refuted!(|x: i64, y, z| {
        x <= y;
        y <= z;
        z <= x;
        fd::all_different([x, z])
    });
    assert_refuted!(|x: i64, y| { x in 0..BILLION; x <= y; y <= x; (x, 1) != (y, 1) });
    assert_refuted!(|x: i64, y| { 2 * x == 2 * y + 1 });
    assert_refuted!(|x: i64, y| {
        3 * x < 3 * y;
        3 * y < 3 * x + 3
    });
    assert_refuted!(|x: i64| {
        x % 4 == 1;
        x % 6 == 2
    });
    assert_refuted!(|x: i64, y| {
        y > 0;
        x % y >= y
    });
    assert_refuted!(|x: i64, y| { x * y < y * x });
}

#[test]
fn a_long_cycle_is_refuted_and_a_long_chain_is_not() {
    assert_eq!(run!(|x: i64| ascending(x, x, 1000)).holds(), Ok(false));
    assert_eq!(run!(|x: i64, y| ascending(x, y, 100)).holds(), Ok(true));
    assert_eq!(printed(run!(|x: String| ascending(x, x, 1000))), NONE);
    assert_eq!(run!(|| ascending::<String>("a", "b", 3000)).holds(), Ok(true));
}

#[test]
fn slow_convergence_jumps() {
    let steep = run!(|x: i64, y| {
        x in 0..=BILLION; y in 0..=BILLION; 999_999 * x >= 1_000_000 * y; y >= x
    });
    assert_eq!(all(steep), [(0, 0)]);
    let residues =
        run!(|x: i64| { x in 0..1_000_000_000_000; x % 1_000_003 == 5; x % 999_983 == 11 });
    let expected = (5..1_000_000_000_000).step_by(1_000_003).filter(|x| x % 999_983 == 11);
    assert_eq!(all(residues), expected.collect::<Vec<i64>>());
}

#[test]
fn labelling_strides_over_values_that_the_equations_exclude() {
    let sparse =
        run!(|x: i64| fresh!(|a, b| { x in 0..BILLION; x == 6_000_000 * a + 10_000_000 * b + 7 }));
    assert_eq!(all(sparse), (7..BILLION).step_by(2_000_000).collect::<Vec<_>>());
    let inverse = run!(|x: i64| { x in 0..BILLION; (x * 7919 + 3) % 1_000_003 == 7 });
    assert_eq!(all(inverse), (634_678..BILLION).step_by(1_000_003).collect::<Vec<_>>());
}

#[test]
fn no_solution_is_lost_near_the_ends_of_the_integers() {
    let mut rng = Rng::with_seed(5);
    let mut solved = 0;
    for form in (0..5).cycle().take(300) {
        let [p, q, a, b] = [(); 4].map(|()| match rng.usize(..24) {
            end @ ..4 => [i128::MAX - 1, 1 - i128::MAX, 1, -1][end],
            _ => rng.i128(..) >> rng.u32(1..127),
        });
        let results = || match form {
            0 => p.checked_div(q).zip(p.checked_rem(q)),
            1 => p.checked_rem(a).zip(p.checked_div(b)),
            2 => a.checked_mul(p)?.checked_add(b.checked_mul(q)?).zip(p.checked_sub(q)),
            3 => p.checked_mul(p)?.checked_mul(p.checked_add(a)?).zip(a.checked_rem(q)),
            _ => p.max(q).checked_sub(p.checked_add(a)?.checked_abs()?).zip(a.checked_div(q)),
        };
        let Some((c, d)) = results() else { continue };
        let query = run!(|| fresh!(|x: i128, y| {
            conde!(
                {
                    form == 0;
                    x / y == c;
                    x % y == d
                },
                {
                    form == 1;
                    x % a == c;
                    x / b == d
                },
                {
                    form == 2;
                    a * x + b * y == c;
                    x - y == d
                },
                {
                    form == 3;
                    x * x * (x + a) == c;
                    a % y == d
                },
                {
                    form == 4;
                    max(x, y) - abs(x + a) == c;
                    a / y == d
                },
            );
            x <= p;
            y >= q;
            x == p;
            y == q
        }));
        let holds = query.holds();
        assert!(matches!(holds, Ok(true) | Err(kanren::Error::Overflow)), "{form} {p} {q} {a} {b}");
        solved += usize::from(holds.is_ok());
    }
    assert!(solved > 150, "{solved} were solved");
}

#[test]
fn division_narrows_every_operand() {
    let residues = all(run!(|x: i64| { x in 0..BILLION; x % 1_000_000 == 7 }));
    assert_eq!(residues, (7..BILLION).step_by(1_000_000).collect::<Vec<_>>());
    let shifted = all(run!(|x: i64| { x in -BILLION..BILLION; (x + 1) % 400_000_000 == -7 }));
    assert_eq!(shifted, [-800_000_008, -400_000_008, -8]);
    assert_eq!(
        all(run!(|x: i64| { x in 0..=BILLION; x % 1_000_000_007 == 999_999_937 })),
        [999_999_937]
    );
    assert_eq!(all(run!(|y: i64| 1_000_000_000_000 / y == -1_000_000)), [-1_000_000]);
    assert_eq!(
        all(run!(|y: i64| { y in 1..BILLION; 1_000_000_007 % y == 500_000_003 })),
        [500_000_004]
    );
}

#[test]
fn polynomials_are_solved_without_enumeration() {
    let root = 3_000_000_019_i64;
    assert_eq!(all(run!(|x: i64| x * x == { root * root })), [-root, root]);
    assert_eq!(all(run!(|x: i64| x * (x + 1) == { root * (root + 1) })), [-root - 1, root]);
    assert_eq!(all(run!(|x: i64| x * x * x == { -1_000_003_i64.pow(3) })), [-1_000_003]);
    assert_eq!(all(run!(|x: i128| x * x * x == { 7_000_000_001_i128.pow(3) })), [7_000_000_001]);
    assert_eq!(
        all(run!(|x: i64| 2 * x * x * x * x == { 2 * 40_001_i64.pow(4) })),
        [-40_001, 40_001]
    );
    assert_refuted!(|x: i64| { x * x * x == 1_000_000_000_001 });
}

#[test]
fn orders_on_floats_and_texts_are_decided() {
    let next = 1.0_f64.next_up();
    assert_refuted!(|x: f64, y| {
        x < y;
        y <= x
    });
    assert_refuted!(|x: f64| {
        1.0 < x;
        x < next
    });
    assert_refuted!(|x: f32| {
        1.0 < x;
        x < { 1.0_f32.next_up() }
    });
    assert_refuted!(|x: f64| { x <= f64::NAN });
    assert_refuted!(|x: f64| { f64::INFINITY < x });
    assert_refuted!(|x: f64, y| {
        x <= y;
        y <= x;
        x != y;
        x > 0.0
    });
    assert_refuted!(|x: f64, y| {
        1.0 <= x;
        x < y;
        y <= next;
        (x, y) != (1.0, next)
    });
    assert_refuted!(|x: f64| {
        2.0 <= x;
        x <= 2.0;
        x != 1.0 + 1.0
    });
    assert_refuted!(|x: String| { x < "" });
    assert_refuted!(|x: String| {
        "a" < x;
        x < "a\0"
    });
    assert_refuted!(|x: String, y| {
        x <= y;
        y <= x;
        x != y
    });
    assert_refuted!(|x: Symbol, y| {
        x < y;
        y < x
    });
    assert_refuted!(|x: String, y, n: i64, m| {
        n < m;
        x < y;
        y < x
    });
    assert_eq!(
        run!(|x: f64, y| {
            x <= y;
            y <= x;
            x != y
        })
        .holds(),
        Ok(true)
    );
    assert_eq!(
        run!(|x: f64, y| {
            x * 2.0 == 8.0;
            x < y;
            y < 4.5
        })
        .holds(),
        Ok(true)
    );
}
