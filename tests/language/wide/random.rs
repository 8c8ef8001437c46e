//! Random systems, beside brute force or a solution that they were made from.

use super::*;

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
    for _ in 0..60 {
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
    assert!((20..55).contains(&satisfiable), "{satisfiable} are satisfiable");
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
