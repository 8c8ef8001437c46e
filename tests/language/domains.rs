//! Finite domains.

use super::*;
use kanren::fd::{self, ValueOrder, VariableOrder};
use kanren::goal::all;
use kanren::lists::all_ino;

#[test]
fn query_variables_come_back_as_values() {
    assert_eq!(run!(|p| { p in 6..=8; p != 2 }).to_vec(), Ok(vec![6, 7, 8]));
    assert_eq!(run!(|p| { p in [9, -4, 2]; p != 2 }).to_vec(), Ok(vec![-4, 9]));
    assert_eq!(printed(run!(|p| { p in 1..3; p != 2 })), ["1"]);
}

#[test]
fn hidden_variables_need_one_witness() {
    assert_eq!(run!(|p| fresh!(|_h| { p in 7..=8; _h in 0..=4 })).to_vec(), Ok(vec![7, 8]));
    let crowded = run!(
        |p| fresh!(|a, b, c| { p in 7..=8; all_ino([a, b, c], 0, 1); a != b; b != c; a != c })
    );
    assert_eq!(printed(crowded), NONE);
}

#[test]
fn domains_work_inside_derived_types_and_with_absento() {
    #[derive(Logic, Clone, Debug, PartialEq)]
    struct Point {
        x: i32,
        y: i32,
    }
    let query = run!(
        |p| fresh!(|x, y| { p == Point { x, y }; x in 0..=1; y == 1 - x; p != Point { x: 0, y: 1 } })
    );
    assert_eq!(query.to_vec(), Ok(vec![Point { x: 1, y: 0 }]));
    assert_eq!(printed(run!(|x| { x in 1..=3; absento(x, [1, 3]) })), ["2"]);
}

#[test]
fn element_and_table_constrain_in_every_direction() {
    assert_eq!(
        run!(|i: u8, v| {
            fd::element(i, [5, 9, 5], v);
            v < 6
        })
        .to_vec(),
        Ok(vec![(0, 5), (2, 5)])
    );
    assert_eq!(
        run!(|a, b| {
            fd::table([a, b], [[1, 2], [3, 1], [4, 4]]);
            a > b
        })
        .to_vec(),
        Ok(vec![(3, 1)])
    );
}

#[test]
fn labelling_follows_the_chosen_orders() {
    let labelled = |variables: VariableOrder, values: ValueOrder| {
        run!(|a, b| { a in 0..=2; b in 0..=1; fd::label_with([a, b], { variables }, { values }) })
            .depth_first()
    };
    let first_three = |query: Query<'_, (i32, i32)>| query.to_vec().unwrap()[..3].to_vec();
    assert_eq!(
        first_three(labelled(VariableOrder::InOrder, ValueOrder::Ascending)),
        [(0, 0), (0, 1), (1, 0)]
    );
    assert_eq!(
        first_three(labelled(VariableOrder::FirstFail, ValueOrder::Descending)),
        [(2, 1), (1, 1), (0, 1)]
    );
    assert_eq!(
        first_three(labelled(VariableOrder::InOrder, ValueOrder::Bisect)),
        [(0, 0), (0, 1), (1, 0)]
    );
}

#[test]
fn optimisation_gives_the_best_answers() {
    defrel! {
        fn load(a: i32, b: i32, worth: i32) {
            all_ino([a, b], 0, 9); 3 * a + 5 * b <= 19; worth == 4 * a + 7 * b
        }
    }
    assert_eq!(
        run!(|a, b, worth| fd::maximise(worth, || load(a, b, worth))).to_vec(),
        Ok(vec![(3, 2, 26)])
    );
    assert_eq!(
        run!(|a, b, worth| fd::minimise(worth, || {
            load(a, b, worth);
            a + b == 3
        }))
        .to_vec(),
        Ok(vec![(3, 0, 12)])
    );
}

/// A random constraint: its kind, three variables, and a constant.
type Rule = (u8, [usize; 3], i8);
const KINDS: u8 = 18;

fn holds((kind, at, k): Rule, values: &[i8]) -> bool {
    let [x, y, z] = at.map(|index| i32::from(values[index]));
    let k = i32::from(k);
    match kind {
        0 => x + y == z,
        1 => x * y == z + k,
        2 => x < y,
        3 => x != y,
        4 => x == y,
        5 => 2 * x - 3 * y <= k,
        6 => x.checked_div(y) == Some(z),
        7 => x.checked_rem(y) == Some(z),
        8 => x.abs() == y,
        9 => x.min(y) == z,
        10 => x.max(k) >= y,
        11 => x != y && y != z && x != z,
        12 => x + k != y,
        13 => x + y + z == k,
        14 => usize::try_from(x).ok().and_then(|i| [y, k, 2].get(i).copied()) == Some(z),
        15 => [[0, 1], [k, 2], [-1, -1]].contains(&[x, y]),
        16 => (x, y) != (z, k),
        _ => x * x - y == k || -x > z,
    }
}

defrel! {
    fn rule(kind: u8, x: i8, y: i8, z: i8, k: i8) {
        matche!(kind {
            0 => x + y == z,
            1 => x * y == z + k,
            2 => x < y,
            3 => x != y,
            4 => x == y,
            5 => 2 * x - 3 * y <= k,
            6 => x / y == z,
            7 => x % y == z,
            8 => abs(x) == y,
            9 => min(x, y) == z,
            10 => max(x, k) >= y,
            11 => fd::all_different([x, y, z]),
            12 => x + k != y,
            13 => fd::sum([x, y, z], k),
            14 => fd::element(x, [y, k, 2], z),
            15 => fd::table([x, y], [[0, 1], [k, 2], [-1, -1]]),
            16 => (x, y) != (z, k),
            17 => conde!(x * x - y == k, { x * x - y != k; -x > z }),
        })
    }

    fn domain(x: i8, values: Vec<i8>) {
        x in values
    }
}

#[test]
fn random_systems_agree_with_brute_force() {
    let mut solutions = 0;
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let domains: Vec<Vec<i8>> =
            (0..4).map(|_| (-3..=4).filter(|_| random.u8(..4) > 0).collect()).collect();
        let mut one =
            || (random.u8(..KINDS), [(); 3].map(|()| random.usize(..4)), random.i8(-3..=3));
        let rules: Vec<Rule> = (0..1 + seed % 4).map(|_| one()).collect();
        let mut order: Vec<usize> = (0..4 + rules.len()).collect();
        random.shuffle(&mut order);

        let extend = |rows: Vec<Vec<i8>>, values: &Vec<i8>| {
            rows.iter().flat_map(|row| values.iter().map(|&v| [&row[..], &[v]].concat())).collect()
        };
        let all_rows: Vec<Vec<i8>> = domains.iter().fold(vec![vec![]], extend);
        let fitting = all_rows.iter().filter(|row| rules.iter().all(|&rule| holds(rule, row)));
        // The last variable is hidden.
        let mut expected: Vec<_> = fitting.map(|row| (row[0], row[1], row[2])).collect();
        expected.dedup();

        let domains = &domains;
        let rules = &rules;
        let order = &order;
        let query = Query::new(|(a, b, c): (Term<i8>, Term<i8>, Term<i8>)| {
            kanren::goal::fresh(move |d: Term<i8>| {
                let variables = [a, b, c, d];
                all(order.iter().map(move |&index| match index.checked_sub(4) {
                    None => {
                        let x = variables[index];
                        let values = domains[index].clone();
                        goal! { domain(x, values) }.boxed()
                    }
                    Some(index) => {
                        let (kind, at, k) = rules[index];
                        let [x, y, z] = at.map(|index| variables[index]);
                        goal! { rule(kind, x, y, z, k) }.boxed()
                    }
                }))
            })
        });
        let query = match seed % 3 {
            0 => query,
            1 => query.depth_first(),
            _ => query.breadth_first(),
        };
        let mut found = query.to_vec().unwrap();
        found.sort_unstable();
        // A disjunction over the hidden variable may give one answer on each branch.
        if rules.iter().any(|rule| rule.0 == 17) {
            found.dedup();
        }
        assert_eq!(found, expected, "seed {seed}: {rules:?} on {domains:?}");
        solutions += found.len();
    }
    assert!(solutions > 20_000, "the systems are too dull: {solutions} solutions");
}

#[test]
fn a_hidden_variable_that_the_answer_depends_on_takes_every_value() {
    let counted = run!(|n| fresh!(|x| { x in 1..=3; n == count!(|y| { y in 1..=3; y < x }) }));
    assert_eq!(counted.to_vec(), Ok(vec![0, 1, 2]));
    let projected = run!(
        |n: i32| fresh!(|x: i32, y| { y in 1..=3; x == y + 1; project!(|x| n == { x * 10 }) })
    );
    assert_eq!(projected.to_vec(), Ok(vec![20, 30, 40]));
    let endless = run!(|n: i32| fresh!(|x: i32| {
        0 < x;
        project!(|x| n == x)
    }));
    assert!(matches!(endless.to_vec(), Err(kanren::Error::Undecided { .. })));
    let only_tested =
        run!(|p| fresh!(|h: i32| { p in 7..=8; h in 0..=9; predicate!(|h| h % 4 == 3) }));
    assert_eq!(only_tested.to_vec(), Ok(vec![7, 8]));
}

#[test]
fn a_goal_that_a_witness_wakes_needs_witnesses_too() {
    let query = run!(|| fresh!(|h: u8| {
        h in 0..=1;
        project!(|h| fresh!(|a: u8, b, c| { all_ino([a, b, c], 0, 1); fd::all_different([a, b, c]); h < 2 }))
    }));
    assert_eq!(query.holds(), Ok(false));
}

#[test]
fn a_cost_may_come_from_a_goal_that_waits() {
    let query =
        run!(|n: i32, x: i32| fd::maximise(n, || { x in 1..=3; project!(|x| n == { x * 10 }) }));
    assert_eq!(query.max_steps(10_000).to_vec(), Ok(vec![(30, 3)]));
}
