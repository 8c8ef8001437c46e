//! A yes means that the goal can be satisfied, and an aggregate is exact or an error.

use super::*;
use kanren::lists::{all_ino, lengtho};
use kanren::{Error, fd};

/// The open constraints that an error names.
fn doubted<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    match result {
        Err(Error::Undecided { constraints: Some(open), .. }) => open,
        other => panic!("expected a doubt, found {other:?}"),
    }
}

defrel! {
    /// Has no answer, though no bound shows that.
    fn crowd() {
        fresh!(|a: u8, b, c| { all_ino([a, b, c], 0, 1); fd::all_different([a, b, c]) })
    }

    fn between(x: f64, low: f64, high: f64) { low < x; x < high }

    fn square_below(x: f64, limit: f64) { x * x < limit }
}

#[test]
fn constraints_that_cannot_be_decided_are_named() {
    let floats = || {
        run!(|q: u8| {
            q == 1;
            square_below(_, -1.0)
        })
    };
    assert_eq!(doubted(floats().holds()), "_0 * _0 < -1.0");
    assert!(doubted(floats().to_vec()).contains("_0 < -1.0"));
    assert!(doubted(floats().first()).contains("_0 < -1.0"));
    let answer = floats().next().unwrap().unwrap();
    assert!(answer.to_string().starts_with("1 where ") && answer.value().is_err());
    assert!(doubted(run!(|x: Sexp| x < sexp!("")).holds()).contains("_0 < \"\""));
    let irrational = run!(|x: i64, y| {
        y > 0;
        x * x == 2 * (y * y)
    });
    assert!(doubted(irrational.holds()).contains("_0 * _0"));
    assert!(doubted(run!(|| once!(square_below(_, -1.0))).holds()).contains("_0 < -1.0"));
}

#[test]
fn satisfiable_constraints_have_a_witness() {
    assert_eq!(run!(|x: i64, y| x < y).holds(), Ok(true));
    assert_eq!(
        run!(|x: i128, y, z| {
            x * y == z;
            x > 1_000_000;
            y < x
        })
        .holds(),
        Ok(true)
    );
    assert_eq!(run!(|x: u64| x % 1000 == 999).holds(), Ok(true));
    assert_eq!(
        run!(|x, y, z| {
            between(y, x, z);
            between(x, 1.0, y);
            z < 2.0
        })
        .holds(),
        Ok(true)
    );
    assert_eq!(run!(|x: f32| x * 2.0 + 1.0 == 8.0).holds(), Ok(true));
    assert_eq!(
        run!(|x: String, y| {
            "a" < x;
            x < y;
            y < "b"
        })
        .holds(),
        Ok(true)
    );
    assert_eq!(run!(|x: Symbol| x > "z").holds(), Ok(true));
    assert_eq!(run!(|x: Sexp| x + sexp!(1) == sexp!(3)).holds(), Ok(true));
    assert_eq!(
        run!(|q: u8| {
            q == 1;
            between(_, 1.0, 2.0)
        })
        .to_vec(),
        Ok(vec![1])
    );
    assert_eq!(run!(|| conde!(between(_, 2.0, 1.0), succeed())).holds(), Ok(true));
}

#[test]
fn hidden_variables_without_values_are_no_answer() {
    assert_eq!(
        run!(|| fresh!(|a: bool, b, c| {
            a != b;
            b != c;
            a != c
        }))
        .holds(),
        Ok(false)
    );
    let digits = |total: i32| {
        run!(|| fresh!(|n, m| { n in 1..=8; m == (n + 2) * 9; total == m % 10 + m / 10 })).holds()
    };
    assert_eq!([digits(8), digits(9)], [Ok(false), Ok(true)]);
}

#[test]
fn a_test_has_an_answer_only_if_its_variables_have_values() {
    assert_eq!(run!(|q: u8| conda!(crowd() => q == 1, _ => q == 2)).to_vec(), Ok(vec![2]));
    assert_eq!(
        run!(|q: u8| once!(conde!(
            {
                crowd();
                q == 1
            },
            q == 2
        )))
        .depth_first()
        .to_vec(),
        Ok(vec![2])
    );
    assert_eq!(run!(|| fails!(crowd())).holds(), Ok(true));
    assert_eq!(run!(|| peek!(crowd())).holds(), Ok(false));
    assert_eq!(run!(|| forget!(crowd())).holds(), Ok(false));
    let awaited = run!(
        |q: u8| conda!(fresh!(|h: u8| { h in 0..=3; predicate!(|h| h > 5) }) => q == 1, _ => q == 2)
    );
    assert_eq!(awaited.to_vec(), Ok(vec![2]));
}

#[test]
fn a_test_heeds_the_earlier_constraints_that_it_touches_and_no_others() {
    let narrowed = run!(|q: u8| fresh!(|a: u8, b, c| {
        all_ino([a, b, c], 0, 2);
        fd::all_different([a, b, c]);
        conda!(all_ino([a, b, c], 0, 1) => q == 1, _ => q == 2)
    }));
    assert_eq!(narrowed.to_vec(), Ok(vec![2]));
    let linked = run!(|q: u8| fresh!(|a: bool, b, c| {
        a != b;
        b != c;
        conda!(a != c => q == 1, _ => q == 2)
    }));
    assert_eq!(linked.to_vec(), Ok(vec![2]));
    let bound = run!(|q: u8| fresh!(|a: bool, b| {
        (a, b) != (true, true);
        (a, b) != (false, true);
        conda!(b == true => q == 1, _ => q == 2)
    }));
    assert_eq!(bound.to_vec(), Ok(vec![2]));
    let unrelated = run!(|x: f64, n: u8| {
        x * x == 6.25 * 49.0;
        once!(n in 3..=4);
        x == 17.5;
        n == 4
    });
    assert_eq!(unrelated.to_vec(), Ok(vec![(17.5, 4)]));
}

#[test]
fn a_count_takes_in_every_value_of_an_unknown() {
    let count = |query: Query<'_, usize>| query.to_vec().unwrap()[0];
    assert_eq!(count(run!(|n| n == count!(|x: u32| x < 65_537))), 65_537);
    assert_eq!(
        count(run!(|n| n
            == count!(|x: u32| {
                x < 70_000;
                x % 7 == 0
            }))),
        10_000
    );
    assert_eq!(count(run!(|n| n == count!(|x: u8| x != 3))), 255);
    assert_eq!(count(run!(|n| n == count!(|x: char| x != 'a'))), 0x11_0000 - 0x800 - 1);
    assert_eq!(count(run!(|n| n == count!(|a: bool, b: Option<bool>| Some(a) != b))), 4);
    assert_eq!(count(run!(|n| n == count!(|list: Vec<bool>| lengtho(list, 10)))), 1024);
    assert_eq!(count(run!(|n| n == count!(|x: Sexp| conde!(symbolo(x), numbero(x))))), 2);
    assert_eq!(
        doubted(run!(|n| n == count!(|x: i64, y| x < y)).to_vec()),
        "(_0, _1) where _0 < _1"
    );
    assert_eq!(doubted(run!(|n| n == count!(|x: f64| x < 1.0)).to_vec()), "_0 where _0 < 1.0");
}

#[test]
fn other_aggregates_take_in_every_value_too() {
    assert_eq!(run!(|s| s == sum!(|x: u64| x < 70_000)).to_vec(), Ok(vec![69_999 * 35_000]));
    assert_eq!(run!(|m| m == max!(|x: u8| x != 255)).to_vec(), Ok(vec![254]));
    assert_eq!(
        run!(|all| all == sorted_set!(|b: bool| b == _)).to_vec(),
        Ok(vec![vec![false, true]])
    );
    assert_eq!(doubted(run!(|m| m == min!(|x: i64| x > 5)).to_vec()), "_0 where _0 >= 6");
    assert_eq!(run!(|| findall!(|x: i64| x < 0) == [5]).holds(), Ok(false));
    assert_eq!(run!(|| findall!(|x: char| x != 'a') == ['a']).holds(), Ok(false));
}

#[test]
fn a_sum_may_pass_its_type_where_an_addition_may() {
    defrel! { fn heavy(weight: u8, last: u8) { membero(weight, [200, last]) } }
    assert_eq!(run!(|| sum!(|w| heavy(w, 100)) > 250).holds(), Ok(true));
    assert_eq!(run!(|| sum!(|w| heavy(w, 100)) != 44).holds(), Ok(true));
    assert_eq!(run!(|| sum!(|w| heavy(w, 100)) == sum!(|w| heavy(w, 100))).holds(), Ok(true));
    assert_eq!(run!(|half| half == sum!(|w| heavy(w, 100)) / 2).to_vec(), Ok(vec![150]));
    assert_eq!(
        run!(|last| {
            sum!(|w| heavy(w, last)) > 255;
            membero(last, [55, 56])
        })
        .to_vec(),
        Ok(vec![56])
    );
    assert_eq!(run!(|all| all == sum!(|w| heavy(w, 100))).holds(), Ok(false));
}

#[test]
fn no_aggregate_depends_on_the_order_of_its_answers() {
    for floats in [[1e16, 1.0, 1.0], [1.0, 1e16, 1.0], [1.0, 1.0, 1e16]] {
        assert_eq!(run!(|s| s == sum!(|x| membero(x, floats))).to_vec(), Ok(vec![1e16 + 2.0]));
    }
    let max = i128::MAX;
    let min = -i128::MAX;
    for wide in [[max, max, max, min, min, min], [max, min, max, min, max, min]] {
        assert_eq!(run!(|s| s == sum!(|x| membero(x, wide))).to_vec(), Ok(vec![0]));
    }
    let least = |zeros: [f64; 2]| printed(run!(|m| m == min!(|x| membero(x, zeros))));
    assert_eq!(least([0.0, -0.0]), least([-0.0, 0.0]));
}

#[test]
fn hidden_variables_decide_which_values_are_shown() {
    let sums = run!(|sum| fresh!(|n: i32, m| { n in 1..=8; m == n * 11; sum == m % 10 + m / 10 }));
    assert_eq!(sums.to_vec(), Ok(vec![2, 4, 6, 8, 10, 12, 14, 16]));
    assert_eq!(run!(|| not!(crowd())).holds(), Ok(true));
    let wrapped = run!(|| fresh!(|a: u8, b, c| {
        all_ino([a, b, c], 0, 1);
        (a, 0) != (b, 0);
        Some(b) != Some(c);
        [c] != [a]
    }));
    assert_eq!(wrapped.holds(), Ok(false));
}

#[test]
fn a_gathered_unknown_keeps_its_constraints() {
    let waiting = run!(|all| all
        == findall!(|x: u8| {
            predicate!(|x| x < 3);
            one_of!(x, 1..9_u8)
        }));
    assert_eq!(waiting.to_vec(), Ok(vec![vec![1, 2]]));
    let apart = run!(|n| lengtho(distinct!(|x: char| conde!(x != 'p', x != 'q', x != 'p')), n));
    assert_eq!(apart.to_vec(), Ok(vec![2]));
    assert_eq!(run!(|| forall!(|x: i64| x > 0 => x > 5)).holds(), Ok(false));
}

#[test]
fn aggregates_group_by_their_outer_variables() {
    let age = &Facts::from_iter([('p', 7_u8), ('q', 90), ('r', 7), ('s', 41)]);
    let by_remainder =
        run!(|r: u8, n| { n == count!(|who| fresh!(|a| { age(who, a); a % 2 == r })); r in 0..=2 });
    assert_eq!(by_remainder.depth_first().to_vec(), Ok(vec![(0, 1), (1, 3), (2, 0)]));
    assert_eq!(run!(|who| age(who, min!(|a| age(_, a)))).to_vec(), Ok(vec!['p', 'r']));
    let rank = run!(|n| fresh!(|own| {
        age('s', own);
        n == count!(|a| {
            age(_, a);
            a < own
        })
    }));
    assert_eq!(rank.to_vec(), Ok(vec![2]));
    let commonest = run!(|m| m
        == max!(|n| fresh!(|a| {
            age(_, a);
            n == count!(|who| age(who, a))
        })));
    assert_eq!(commonest.to_vec(), Ok(vec![2]));
    assert_eq!(
        run!(|n, s| {
            n == count!(|a| age('z', a));
            s == sum!(|a| age('z', a))
        })
        .to_vec(),
        Ok(vec![(0, 0)])
    );
    assert_eq!(
        run!(|s| s
            == sum!(|a| {
                age(_, a);
                a < 10
            }))
        .to_vec(),
        Ok(vec![14])
    );
    assert_eq!(
        run!(|n| n == count!(|who| fresh!(|a| { a in 0..=255; age(who, a) }))).to_vec(),
        Ok(vec![4])
    );
}
