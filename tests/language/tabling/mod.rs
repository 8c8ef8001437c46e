//! Tabled relations.

mod best;
mod instances;
mod keys;
mod lazy;
mod shared;

use super::*;
use kanren::Error;
use std::collections::BTreeSet;

type Edges = Facts<(u8, u8)>;

defrel! {
    #[tabled]
    fn path(edge: &Edges, from: u8, to: u8) {
        conde!(fresh!(|via| { path(edge, from, via); edge(via, to) }), edge(from, to))
    }

    /// A Datalog program as data. A rule says that `head` holds of a pair if `first` and then
    /// `second` lead from one to the other, and relation 0 is the graph.
    #[tabled]
    fn derives(edge: &Edges, rule: &Facts<(u8, u8, u8)>, head: u8, from: u8, to: u8) {
        conde!(
            fresh!(|first, second, via| {
                rule(head, first, second);
                derives(edge, rule, first, from, via);
                derives(edge, rule, second, via, to)
            }),
            { head == 0; edge(from, to) },
        )
    }
}

const STRATEGIES: u64 = 6;

fn with_strategy<T: Logic>(query: Query<'_, T>, number: u64) -> Query<'_, T> {
    match number % STRATEGIES {
        0 => query,
        5 => query.reordering(),
        1 => query.depth_first(),
        2 => query.breadth_first(),
        3 => query.iterative_deepening(),
        _ => query.best_first(|_| 0),
    }
}

fn sorted<T: Logic + Ord>(query: Query<'_, T>) -> Vec<T> {
    let mut values = query.to_vec().unwrap();
    values.sort();
    values
}

#[test]
fn tabled_answers_equal_a_naive_fixpoint() {
    let mut derived = 0;
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let edges: Vec<_> = (0..random.u8(..9)).map(|_| (random.u8(..6), random.u8(..6))).collect();
        let rules: Vec<_> = (0..random.u8(1..7))
            .map(|_| (random.u8(..3), random.u8(..3), random.u8(..2)))
            .collect();
        let mut known: BTreeSet<_> = edges.iter().map(|&(from, to)| (0, from, to)).collect();
        loop {
            let before = known.clone();
            for &(head, first, second) in &rules {
                for left in before.iter().filter(|fact| fact.0 == first) {
                    let rights =
                        before.iter().filter(|right| (right.0, right.1) == (second, left.2));
                    known.extend(rights.map(|right| (head, left.1, right.2)));
                }
            }
            if known == before {
                break;
            }
        }
        let edge = &Facts::from_iter(edges);
        let rule = &Facts::from_iter(rules);
        let all =
            sorted(with_strategy(run!(|head, from, to| derives(edge, rule, head, from, to)), seed));
        assert_eq!(all, Vec::from_iter(known.clone()), "seed {seed}");
        let unreached = run!(|to| { to in 0..6; not!(derives(edge, rule, 1, 2, to)) });
        let expected: Vec<u8> = (0..6).filter(|&to| !known.contains(&(1, 2, to))).collect();
        assert_eq!(sorted(with_strategy(unreached, seed)), expected, "seed {seed}");
        derived += all.len();
    }
    assert!(derived > 2000, "the programs are too dull: {derived} facts");
}

#[test]
fn left_recursion_ends_on_a_cycle_and_feeds_aggregates() {
    let edge = &Edges::from_iter([(1, 2), (2, 3), (3, 1), (3, 4)]);
    assert_eq!(sorted(run!(|to| path(edge, 1, to))), [1, 2, 3, 4]);
    let counts = run!(|from, n| { from in 3..=4; n == count!(|to| path(edge, from, to)) });
    assert_eq!(sorted(counts), [(3, 4), (4, 0)]);
}

#[test]
fn a_long_chain_of_tables_uses_no_stack() {
    defrel! {
        #[tabled]
        fn triangle(n: u64) -> u64 { conde!({ n == 0; 0 }, { 0 < n; n + triangle(n - 1) }) }
    }
    assert_eq!(run!(|sum| sum == triangle(20_000)).to_vec(), Ok(vec![200_010_000]));
}

#[test]
fn one_callers_constraints_never_enter_the_table() {
    defrel! {
        #[tabled]
        fn big(n: u8) { n in 1..=6; 3 < n }
    }
    assert_eq!(sorted(run!(|a, b| { a in 1..=4; big(a); big(b) })), [(4, 4), (4, 5), (4, 6)]);
}

#[test]
fn a_table_is_a_set_up_to_renaming_and_keeps_constraints() {
    defrel! {
        #[tabled]
        fn packed(x: Sexp, y: Sexp) {
            conde!({ x == sexp!((box ,_)); y == sexp!(lid) }, { y == sexp!(lid); x == sexp!((box ,_)) })
        }
        #[tabled]
        fn other(x: Sexp) { symbolo(x); x != sexp!(a) }
    }
    assert_eq!(printed(run!(|x, y| packed(x, y))), ["((box _0), lid)"]);
    assert_eq!(
        printed(run!(|x| {
            other(x);
            membero(x, [sexp!(a), sexp!(1), sexp!(b)])
        })),
        ["b"]
    );
}

#[test]
fn negation_through_a_cycle_names_the_relation() {
    defrel! {
        #[tabled]
        fn wins(edge: &Edges, position: u8) { fresh!(|next| { edge(position, next); not!(wins(edge, next)) }) }
    }
    let line = &Edges::from_iter([(1, 2), (2, 3)]);
    let ring = &Edges::from_iter([(1, 2), (2, 1)]);
    assert_eq!(sorted(run!(|position| wins(line, position))), [2]);
    assert!(matches!(
        run!(|| wins(ring, 1)).holds(),
        Err(Error::Unstratified { relation: "wins", .. })
    ));
}

#[test]
fn an_endless_table_reaches_a_limit_that_names_it() {
    defrel! {
        #[tabled]
        fn naturals(n: Nat) { matche!(n { Nat::Z => {}, Nat::S(m) => naturals(m) }) }
    }
    let error = run!(|n| naturals(n)).max_steps(500).to_vec().unwrap_err();
    assert!(
        matches!(error, Error::StepLimit { .. }) && error.to_string().contains("`naturals`"),
        "{error}"
    );
}

#[test]
fn a_table_gives_its_rows_in_rising_order() {
    defrel! {
        #[tabled]
        fn listed(rows: &Facts<(String, i64, Symbol)>, text: String, number: i64, name: Symbol) {
            rows(text, number, name)
        }
    }
    let mut random = fastrand::Rng::with_seed(7);
    for count in [20, 2000] {
        let mut word =
            |length| (0..random.usize(..length)).map(|_| random.lowercase()).collect::<String>();
        let row = |index: i64| (word(3), (index % 7 - 3) << (index % 50), Symbol::new(&word(9)));
        let rows: Vec<_> = (0..count).map(row).collect();
        let facts = &Facts::from_iter(rows.clone());
        let expected = Vec::from_iter(BTreeSet::from_iter(rows));
        assert_eq!(
            run!(|text, number, name| listed(facts, text, number, name)).to_vec(),
            Ok(expected)
        );
    }
}

fn steps<T: Logic>(mut query: Query<'_, T>) -> u64 {
    query.by_ref().for_each(|answer| drop(answer.unwrap()));
    query.steps()
}

#[test]
fn a_generic_relation_has_a_table_for_each_instance() {
    defrel! {
        #[tabled]
        fn step<const BY: u8>(edge: &Edges, to: u8) { fresh!(|via| { edge(1, via); to == via + { BY } }) }
    }
    let edge = &Edges::from_iter([(1, 2)]);
    assert_eq!(
        run!(|a, b| {
            step::<1>(edge, a);
            step::<5>(edge, b)
        })
        .to_vec(),
        Ok(vec![(3, 7)])
    );
}

#[test]
fn a_closure_that_waits_for_a_table_keeps_its_variables() {
    defrel! {
        fn then(edge: &Edges, check: impl Relation<(u8,)>, from: u8, to: u8) {
            onward(edge, from, to);
            check(to)
        }
        #[tabled]
        fn onward(edge: &Edges, from: u8, to: u8) {
            conde!(edge(from, to), then(edge, |end| edge(end, to), from, _))
        }
    }
    let edge = &Edges::from_iter([(1, 2), (2, 3), (3, 1), (4, 1)]);
    assert_eq!(run!(|to| onward(edge, 1, to)).to_vec(), Ok(vec![1, 2, 3]));
}

#[test]
fn collecting_a_table_takes_the_answers_and_steps_that_iterating_does() {
    defrel! {
        #[tabled]
        fn square(n: u32, value: Option<u32>) { one_of!(n, 0..3_000); value == Some(n * n) }
    }
    type Squares = Query<'static, (u32, Option<u32>)>;
    let queries: [fn() -> Squares; 4] = [
        || run!(|n, value| square(n, value)),
        || run!(1_500, |n, value| square(n, value)),
        || {
            run!(|n, value| conde!(square(n, value), {
                n == 1;
                square(_, value)
            }))
        },
        || {
            run!(|n, value| {
                value != Some(49);
                square(n, value)
            })
        },
    ];
    for query in queries {
        let mut iterated = query().values();
        let expected: Vec<_> = iterated.by_ref().map(Result::unwrap).collect();
        let steps = iterated.into_query().steps();
        assert_eq!(query().max_steps(steps).to_vec(), Ok(expected));
        assert!(query().max_steps(steps - 1).to_vec().is_err());
    }
}
