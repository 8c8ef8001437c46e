//! The truth of a constraint as a term.

use super::*;
use kanren::fd;

#[derive(Logic, Clone, Debug, PartialEq)]
struct Verdict {
    is_less: bool,
    is_equal: bool,
}

defrel! {
    fn is_less(a: i32, b: i32) -> bool {
        (a < b)
    }

    fn opposite(truth: bool) -> bool {
        !truth
    }

    fn double(n: i32) -> i32 {
        n * 2
    }

    fn is_same<T>(a: T, b: T) -> bool {
        (a == b)
    }
}

fn sorted<T: Logic + Ord>(query: Query<'_, T>) -> Vec<T> {
    let mut values = query.to_vec().unwrap();
    values.sort();
    values
}

#[test]
fn each_comparison_has_a_truth() {
    for (x, y) in [(1, 2), (2, 2), (3, 2)] {
        let query = run!(|truths| fresh!(|a, b| {
            truths == [a == b, a != b, a < b, a <= b, a > b, a >= b];
            (a, b) == (x, y)
        }));
        assert_eq!(query.to_vec(), Ok(vec![vec![x == y, x != y, x < y, x <= y, x > y, x >= y]]));
    }
}

#[test]
fn a_known_truth_constrains_its_operands() {
    assert_eq!(sorted(run!(|x| { x in 0..=4; (x < 2) == true })), [0, 1]);
    assert_eq!(sorted(run!(|x| { x in 0..=4; false == (x < 2) })), [2, 3, 4]);
    assert_eq!(sorted(run!(|x| { x in 0..=4; fd::require(!(x in 1..3)) })), [0, 3, 4]);
    assert_eq!(sorted(run!(|x| { x in 0..=4; fd::require(!(x in [0, 3])) })), [1, 2, 4]);
    assert_eq!(sorted(run!(|x| { x in 0..=4; (x < 2) != (x < 4) })), [2, 3]);
}

#[test]
fn a_truth_makes_no_choice() {
    let query = run!(|n| n
        == count!(|| fresh!(|x| {
            x == 1;
            fd::require(x < 2 || x < 3)
        })));
    assert_eq!(query.to_vec(), Ok(vec![1]));
    assert_eq!(run!(|x: i32, y| fd::require(x < y || y < x)).count(), 1);
}

#[test]
fn connectives_have_the_precedence_of_rust() {
    for bits in 0..8 {
        let [p, q, r] = [1, 2, 4].map(|bit| bits & bit != 0);
        let query = run!(|truths| fresh!(|a, b, c| {
            truths == [a || b && c, (a || b) && c, !a && b, !a == b || c, !!a];
            [a, b, c] == [p, q, r]
        }));
        assert_eq!(
            query.to_vec(),
            Ok(vec![vec![p || q && r, (p || q) && r, !p && q, p != q || r, p]])
        );
    }
}

#[test]
fn a_truth_stands_bare_in_fields_tuples_and_constructors() {
    let query = run!(|verdict, pair| fresh!(|x| {
        verdict == Verdict { is_less: x < 3, is_equal: x == 3 };
        pair == (x > 3, Some(x in 1..=3));
        x == 3
    }));
    let verdict = Verdict { is_less: false, is_equal: true };
    assert_eq!(query.to_vec(), Ok(vec![(verdict, (false, Some(true)))]));
}

#[test]
fn functions_give_truths_and_stand_in_them() {
    assert_eq!(run!(|b| b == opposite(is_less(1, 2))).to_vec(), Ok(vec![false]));
    assert_eq!(sorted(run!(|x| { x in 0..=3; fd::require(double(x) > 3) })), [2, 3]);
    assert_eq!(run!(|b| b == (double(2) == 4)).to_vec(), Ok(vec![true]));
    let query = run!(|sign| fresh!(|x| {
        x == 4;
        matche!((x < 0) { true => sign == -1, false => sign == 1 })
    }));
    assert_eq!(query.to_vec(), Ok(vec![1]));
}

#[test]
fn a_comparison_in_parentheses_is_still_a_goal() {
    assert_eq!(sorted(run!(|x| { (x in 0..=4); (x > 1); ((x != 3)) })), [2, 4]);
}

#[test]
fn equality_has_a_truth_for_every_type() {
    let query = run!(|b| fresh!(|n| {
        b == (Some(n) == Some(Nat::S(Nat::Z)));
        n == Nat::Z
    }));
    assert_eq!(query.to_vec(), Ok(vec![false]));
    assert_eq!(run!(|n| fd::require([1, n] == [1, 2])).to_vec(), Ok(vec![2]));
    assert_eq!(run!(|word: String| fd::require(!(word != "fig"))).to_vec().unwrap(), ["fig"]);
    assert_eq!(run!(|b| b == is_same(sexp!((a b)), sexp!((a b)))).to_vec(), Ok(vec![true]));
    let query = run!(|n| {
        (Nat::S(n) == Nat::S(Nat::Z)) == false;
        membero(n, [Nat::Z, Nat::S(Nat::Z)])
    });
    assert_eq!(query.to_vec(), Ok(vec![Nat::S(Box::new(Nat::Z))]));
}

#[test]
fn arithmetic_in_a_truth_may_pass_its_type() {
    let query = run!(|truths| fresh!(|x: u8| {
        truths == [x - 5 < 0, x - 5 in 0..=9, x - 5 in [1, 2], x + 255 in [x, 255 + x]];
        x == 1
    }));
    assert_eq!(query.to_vec(), Ok(vec![vec![true, false, false, true]]));
}

#[test]
fn a_truth_of_rust_values_is_rusts() {
    let limit = 3;
    let empty: Vec<i32> = Vec::new();
    assert_eq!(run!(|b| b == (!empty.is_empty() && empty[0] > 1)).to_vec(), Ok(vec![false]));
    assert_eq!(run!(|b| b == (limit in 1..=3)).to_vec(), Ok(vec![true]));
    assert_eq!(sorted(run!(|x| { x in 0..=2; fd::require(limit < 2 || x == 1) })), [1]);
}

#[test]
fn outer_terms_have_truths() {
    fn is_between(x: Term<u8>, low: Term<u8>, high: Term<u8>, truth: Term<bool>) -> impl Goal {
        goal! { truth == (low <= x && x <= high) }
    }
    fn rises(x: Term<u8>, y: Term<u8>, count: Term<i64>) -> impl Goal {
        let limit = 1;
        goal! { count == (x < y) as i64 + (3 > y) as i64 + (x == limit) as i64 + (limit > 0) as i64 }
    }
    assert_eq!(sorted(run!(|x| { x in 0..=4; is_between(x, 1, 3, false) })), [0, 4]);
    assert_eq!(run!(|n| rises(1, 2, n)).to_vec(), Ok(vec![4]));
    assert_eq!(run!(|n| rises(4, 3, n)).to_vec(), Ok(vec![1]));
}

#[test]
fn methods_and_tables_take_truths() {
    struct Rules {
        labels: Facts<(bool, String)>,
    }
    impl Rules {
        defrel! {
            fn all(&self, truths: Vec<bool>) {
                fd::count(truths, false, 0)
            }
        }
    }
    let rules =
        Rules { labels: Facts::from_iter([(true, "yes".to_owned()), (false, "no".to_owned())]) };
    let query = run!(|label| fresh!(|x| {
        x == 5;
        rules.labels(x < 3 || x > 7, label)
    }));
    assert_eq!(query.to_vec().unwrap(), ["no"]);
    assert_eq!(sorted(run!(|x| { x in 0..=5; rules.all([x < 4, x as u8 != 1]) })), [0, 2, 3]);
}

#[test]
fn fragments_of_macro_rules_are_truths() {
    macro_rules! unless {
        ($x:ident, $first:expr, $second:expr) => {
            run!(|$x| { $x in 0..=5; fd::require(!$first && $second); $first as u8 == 0 })
        };
    }
    assert_eq!(sorted(unless!(x, x < 2 || x > 4, x != 3)), [2, 4]);
}

#[test]
fn truths_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..150 {
        let [a, b, c] = [(); 3].map(|()| random.i32(-3..=3));
        let listed = [random.i32(-2..=2), random.i32(-2..=2)];
        let [p, q] = [random.bool(), random.bool()];
        let count = random.i32(0..=3);
        let query = run!(|x, y, z| {
            x in -2..=2; y in -2..=2; z in -2..=2;
            (x + a <= y || y * b > z && !(z in listed)) == p;
            fd::implies(x != c, (y - z in a..c) == q);
            (x < y) as i32 + (y == z) as i32 + (x >= b || z < a) as i32 <= count
        });
        let cube = (0..125).map(|n| (n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2));
        let expected = cube.filter(|&(x, y, z)| {
            (x + a <= y || y * b > z && !listed.contains(&z)) == p
                && (x == c || (a..c).contains(&(y - z)) == q)
                && (x < y) as i32 + (y == z) as i32 + (x >= b || z < a) as i32 <= count
        });
        assert_eq!(
            sorted(query),
            Vec::from_iter(expected),
            "{a} {b} {c} {listed:?} {p} {q} {count}"
        );
    }
}

#[test]
fn a_constant_of_eigen_equals_no_number() {
    assert_eq!(run!(|truth| eigen!(|e: i32| truth == (e == 1))).to_vec(), Ok(vec![false]));
}

#[test]
fn a_cycle_through_truths_and_conversions_is_refuted() {
    let through_truth = run!(|x: i64, y| fresh!(|less| {
        less == (x < y);
        y < x;
        less == true
    }));
    assert_eq!(through_truth.holds(), Ok(false));
    assert_eq!(
        run!(|x: i32, y: i64| {
            (x as i64) < y;
            y < x as i64
        })
        .holds(),
        Ok(false)
    );
    assert_eq!(
        run!(|x: i64, y| {
            fd::require(x < y || y < x);
            x == y + 0
        })
        .holds(),
        Ok(false)
    );
}
