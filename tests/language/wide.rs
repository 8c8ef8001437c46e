//! Reasoning that does not depend on the width of a domain.

#![allow(deprecated, reason = "the lint on variables that are used once")]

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
    assert_eq!(all(run!(|x: i64| ascending(x, x, 1000))), []);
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

#[derive(Logic, Clone, Copy, Debug)]
enum Form {
    Sum,
    Min,
    Max,
    Abs,
    Product,
    Cubic,
    Quotient,
    Remainder,
    Residue,
}

#[derive(Logic, Clone, Copy, Debug)]
enum Sign {
    Equal,
    Unequal,
    Less,
    AtMost,
}

const SIGNS: [Sign; 6] =
    [Sign::Equal, Sign::Unequal, Sign::Less, Sign::Less, Sign::AtMost, Sign::AtMost];

impl Sign {
    fn holds<T: PartialOrd>(self, left: T, right: T, is_same: bool) -> bool {
        match self {
            Sign::Equal => is_same,
            Sign::Unequal => !is_same,
            Sign::Less => left < right,
            Sign::AtMost => left <= right,
        }
    }
}

/// A form of two unknowns and two factors, and how it compares with a constant.
type Condition = (Form, (i64, i64), Sign, i64);

fn evaluate(form: Form, (a, b): (i64, i64), x: i64, y: i64) -> Option<i64> {
    Some(match form {
        Form::Sum => a * x + b * y,
        Form::Min => x.min(y) + a * x + b,
        Form::Max => x.max(y + b) + a * y,
        Form::Abs => (x + b * y).abs() + a * x,
        Form::Product => x * y + a * x,
        Form::Cubic => x * (x + a) * (x + 20 * b),
        Form::Quotient => (7 * x).checked_div(y)?,
        Form::Remainder => x.checked_rem(y)?,
        Form::Residue => x.checked_rem(9 * a + b)? + y.checked_div(9 * b + a)?,
    })
}

defrel! {
    fn compares<T: kanren::Ordered>(left: T, sign: Sign, right: T) {
        matche!(sign {
            Sign::Equal => left == right,
            Sign::Unequal => left != right,
            Sign::Less => left < right,
            Sign::AtMost => left <= right,
        })
    }

    fn meets(conditions: Vec<Condition>, x: i64, y: i64) {
        matche!(conditions {
            [] => {},
            [(form, (a, b), sign, constant), ..rest] => fresh!(|value| {
                compares(value, sign, constant);
                matche!(form {
                    Form::Sum => value == a * x + b * y,
                    Form::Min => value == min(x, y) + a * x + b,
                    Form::Max => value == max(x, y + b) + a * y,
                    Form::Abs => value == abs(x + b * y) + a * x,
                    Form::Product => value == x * y + a * x,
                    Form::Cubic => value == x * (x + a) * (x + 20 * b),
                    Form::Quotient => value == 7 * x / y,
                    Form::Remainder => value == x % y,
                    Form::Residue => value == x % (9 * a + b) + y / (9 * b + a),
                });
                meets(rest, x, y)
            }),
        })
    }

    fn orders<T: kanren::Ordered>(facts: Vec<(usize, Sign, usize)>, terms: Vec<T>) {
        matche!(facts {
            [] => {},
            [(first, sign, second), ..rest] => fresh!(|left, right| {
                kanren::lists::ntho(terms, first, left);
                kanren::lists::ntho(terms, second, right);
                compares(left, sign, right);
                orders(rest, terms)
            }),
        })
    }
}

/// Conditions that hold at `(x, y)`, or only just fail there. The first is an equation.
fn conditions_near(rng: &mut Rng, forms: &[Form], (x, y): (i64, i64), miss: i64) -> Vec<Condition> {
    let condition = |index| {
        let form = forms[rng.usize(..forms.len())];
        let factors = (rng.i64(-4..=4), rng.i64(-4..=4));
        let sign = if index == 0 { Sign::Equal } else { SIGNS[rng.usize(..SIGNS.len())] };
        let gap = i64::from(matches!(sign, Sign::Less | Sign::Unequal));
        Some((form, factors, sign, evaluate(form, factors, x, y)? + gap - rng.i64(0..=miss)))
    };
    (0..3).filter_map(condition).collect()
}

const FORMS: [Form; 9] = {
    use Form::*;
    [Sum, Min, Max, Abs, Residue, Quotient, Remainder, Product, Cubic]
};

#[test]
fn random_conditions_agree_with_brute_force() {
    let mut rng = Rng::with_seed(2);
    let mut satisfiable = 0;
    for _ in 0..200 {
        let [xs, ys] = [(); 2].map(|()| rng.i64(-300..30)).map(|start| start..start + 270);
        let point = (rng.i64(xs.clone()), rng.i64(ys.clone()));
        let miss = rng.i64(0..=1);
        let conditions = conditions_near(&mut rng, &FORMS, point, miss);
        let is_met = |&(x, y): &(i64, i64)| {
            conditions.iter().all(|&(form, factors, sign, constant)| {
                let value = evaluate(form, factors, x, y);
                value.is_some_and(|value| sign.holds(value, constant, value == constant))
            })
        };
        let points = xs.clone().flat_map(|x| ys.clone().map(move |y| (x, y)));
        let expected: Vec<(i64, i64)> = points.filter(is_met).collect();
        let [x_min, x_end, y_min, y_end] = [xs.start, xs.end, ys.start, ys.end];
        let query = run!(|x, y| { x in x_min..x_end; y in y_min..y_end; meets(conditions, x, y) });
        assert_eq!(query.depth_first().to_vec().unwrap(), expected, "{xs:?} {ys:?} {conditions:?}");
        let hidden = run!(
            || fresh!(|x, y| { x in x_min..x_end; y in y_min..y_end; meets(conditions, x, y) })
        );
        assert_eq!(hidden.holds(), Ok(!expected.is_empty()), "{xs:?} {ys:?} {conditions:?}");
        satisfiable += usize::from(!expected.is_empty());
    }
    assert!((80..180).contains(&satisfiable), "{satisfiable} are satisfiable");
}

#[test]
fn a_solution_far_from_zero_is_found() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let point = (rng.i64(-BILLION..BILLION), rng.i64(-BILLION..BILLION));
        let conditions = conditions_near(&mut rng, &FORMS[..4], point, 0);
        let query = run!(|| fresh!(|x, y| meets(conditions, x, y)));
        assert_eq!(query.holds(), Ok(true), "{conditions:?}");
    }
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

/// Three unknowns, and the `constants`. Any solution must have one like it among `values`.
fn check_orders<T: kanren::Ordered + Clone + PartialOrd + std::fmt::Debug>(
    constants: [T; 4],
    values: &[T],
    is_same: fn(&T, &T) -> bool,
) {
    let mut rng = Rng::with_seed(4);
    let mut satisfiable = 0;
    for _ in 0..300 {
        let count = rng.usize(3..9);
        let fact = |_| {
            let mut ends = [rng.usize(..3), rng.usize(..6)];
            ends[1] += usize::from(ends[1] >= ends[0]);
            rng.shuffle(&mut ends);
            (
                ends[0],
                [Sign::Less, Sign::AtMost, Sign::AtMost, Sign::Unequal][rng.usize(..4)],
                ends[1],
            )
        };
        let facts: Vec<(usize, Sign, usize)> = (0..count).map(fact).collect();
        let expected = (0..values.len().pow(3)).any(|choice| {
            let term = |index: usize| match index {
                0..3 => &values[choice / values.len().pow(index as u32) % values.len()],
                _ => &constants[index - 3],
            };
            facts
                .iter()
                .all(|&(a, sign, b)| sign.holds(term(a), term(b), is_same(term(a), term(b))))
        });
        let known = constants.to_vec();
        let query = run!(|| fresh!(|x: T, y, z| orders(facts, [x, y, z, ..known])));
        assert_eq!(query.holds(), Ok(expected), "{facts:?}");
        satisfiable += usize::from(expected);
    }
    assert!((60..240).contains(&satisfiable), "{satisfiable} are satisfiable");
}

#[test]
fn random_orders_agree_with_brute_force() {
    let tiny = 0.0_f64.next_up();
    let floats: Vec<f64> = (-4..=5).map(|n| f64::from(n) * tiny).chain([-0.0]).collect();
    check_orders([-tiny, -0.0, 0.0, 2.0 * tiny], &floats, |a, b| a.to_bits() == b.to_bits());
    let stems = ["", "a"].into_iter();
    let texts: Vec<String> = stems
        .flat_map(|stem| (0..6).map(move |count| stem.to_owned() + &"\0".repeat(count)))
        .collect();
    check_orders(["", "\0\0", "a", "a\0\0"].map(String::from), &texts, String::eq);
}
