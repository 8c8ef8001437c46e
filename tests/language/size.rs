//! Huge terms and goals. Test threads have 2 MiB of stack, and quadratic work would not end.

use crate::{Nat, appendo, membero, nevero};
use kanren::Error;
use kanren::goal::{all, any};
use kanren::prelude::*;
use std::hash::{BuildHasher, RandomState};

const MILLION: usize = 1_000_000;

#[test]
fn twenty_thousand_goals_join_at_run_time() {
    let choices = Query::new(|x: Term<i32>| any((0..20_000).map(move |n| goal!(membero(x, [n])))));
    assert!(choices.to_vec().unwrap().into_iter().eq(0..20_000));
    let conditions = Query::new(|x: Term<i32>| {
        all((0..20_000).map(move |n| {
            goal!({
                x != n;
                membero(n, [n])
            })
        }))
    });
    assert_eq!(
        conditions.map(|answer| answer.unwrap().constraints().count()).collect::<Vec<_>>(),
        [20_000]
    );
}

#[test]
fn twenty_thousand_goals_nest_and_drop() {
    let either =
        Query::new(|x: Term<i32>| (0..20_000).fold(goal!(fail()), |rest, n| conde!(rest, x == n)));
    assert_eq!(either.count(), 20_000);
    let both = Query::new(|x: Term<i32>| {
        (0..20_000).fold(goal!(x == -1), |rest, n| goal!(x != n).and(rest))
    });
    assert_eq!(both.to_vec().unwrap(), [-1]);
}

#[test]
fn a_list_of_a_million_items() {
    let items: Vec<usize> = (0..MILLION).collect();
    let answer = run!(|whole| {
        appendo(items, [], whole);
        whole == items;
        absento(MILLION, whole)
    })
    .next();
    let answer = answer.unwrap().unwrap();
    assert_eq!(answer.to_string(), format!("{items:?}"));
    assert!(answer == answer.clone() && answer.value().unwrap() == items);
    assert!(!run!(|tail| appendo(items, tail, tail)).holds().unwrap());
    assert_eq!(run!(|x: usize| membero(x, items)).count(), MILLION);
}

#[test]
fn a_sexp_a_million_levels_deep() {
    for text in
        ["(".repeat(MILLION) + &")".repeat(MILLION), format!("({}. end)", "a ".repeat(MILLION))]
    {
        let [deep, twin]: [Sexp; 2] = [text.parse().unwrap(), text.parse().unwrap()];
        let hasher = RandomState::new();
        assert!(
            deep == twin
                && hasher.hash_one(&deep) == hasher.hash_one(&twin)
                && deep.to_string() == text
        );
        let answer = run!(|x| {
            x == deep;
            x == twin;
            absento(sexp!(b), x)
        })
        .next()
        .unwrap()
        .unwrap();
        assert!(answer.to_string() == text && answer.value().unwrap() == deep);
    }
}

defrel! {
    /// `n` is `base` with an `S` for each item. Each item leaves a goal pending.
    fn tallyo(items: Vec<()>, base: Nat, n: Nat) {
        matche!(items { [] => n == base, [_, ..rest] => fresh!(|m| { tallyo(rest, base, m); n == Nat::S(m) }) })
    }

    /// The same from the outside in.
    fn wrapo(items: Vec<()>, base: Nat, n: Nat) {
        matche!((items, n) { ([], {base}) => {}, ([_, ..rest], Nat::S(m)) => wrapo(rest, base, m) })
    }
}

#[test]
fn a_derived_value_a_million_levels_deep() {
    let items = vec![(); MILLION];
    let mut deep = run!(|n| {
        tallyo(items, Nat::Z, n);
        wrapo(items, Nat::Z, n)
    })
    .first()
    .unwrap()
    .unwrap();
    let answer = run!(|n| n == deep).next().unwrap().unwrap();
    assert_eq!(answer.to_string(), "Nat::S(".repeat(MILLION) + "Nat::Z" + &")".repeat(MILLION));
    assert!(!run!(|n| wrapo(items, n, n)).holds().unwrap());
    assert!(matches!(run!(|n| wrapo(items, _, n)).first(), Err(Error::NotGround { .. })));
    // The derived drop would recurse.
    let mut depth = 0;
    while let Nat::S(inner) = deep {
        deep = *inner;
        depth += 1;
    }
    assert_eq!(depth, MILLION);
}

#[test]
fn a_committed_choice_loop_runs_in_flat_memory() {
    defrel! {
        fn spino(x: i32, items: Vec<i32>) {
            condu!(membero(x, items) => conda!(x == 0 => fail(), _ => spino(x, items)), _ => fail())
        }
    }
    let alone = run!(|| spino(2, [1, 2, 2])).max_memory(1 << 14).max_steps(50_000_000);
    assert!(matches!(alone.holds(), Err(Error::StepLimit { .. })));
    let with_a_rival =
        run!(|| conde!(spino(2, [1, 2, 2]), nevero())).max_memory(1 << 14).max_steps(2_000_000);
    assert!(matches!(with_a_rival.holds(), Err(Error::StepLimit { .. })));
}
