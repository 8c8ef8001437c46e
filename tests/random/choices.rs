//! Each source of alternatives is drawn from.

use crate::{drawn, seen};
use kanren::goal::{any, eq};
use kanren::prelude::*;
use kanren::{fd, maps};
use std::collections::BTreeMap;

/// Asserts that the answers fall about evenly into the tenths of `0..end`.
fn assert_even(end: u32, query: Query<'_, u32>) {
    let mut tenths = [0; 10];
    for value in drawn(1000, 0..=0, query) {
        tenths[(value / (end / 10)) as usize] += 1;
    }
    assert!(tenths.iter().all(|count| (65..=135).contains(count)), "{tenths:?}");
}

defrel! {
    #[tabled]
    fn reaches(edge: &Facts<(u32, u32)>, from: u32, to: u32) {
        conde!(fresh!(|via| { reaches(edge, from, via); edge(via, to) }), edge(from, to))
    }

    #[tabled(lazy)]
    fn natural(n: u32) {
        conde!(n == 0, fresh!(|m| { natural(m); n == m + 1 }))
    }
}

#[test]
fn clauses_come_in_proportion_to_their_weights() {
    let query = run!(|x: usize| conde!(
        #[weight(6)]
        {
            x == 0
        },
        x == 1,
        #[weight(3)]
        {
            x == 2
        }
    ));
    let mut counts = [0_u32; 3];
    drawn(2000, 0..=0, query).into_iter().for_each(|x| counts[x] += 1);
    let is_near = |(count, mean): (&u32, u32)| count.abs_diff(mean) < 70;
    assert!(counts.iter().zip([1200, 200, 600]).all(is_near), "{counts:?}");
}

#[test]
fn goals_of_any_and_in_order_are_drawn() {
    assert_even(100, Query::new(|x: Term<u32>| any((0..100).map(move |n| eq(x, n)))));
    assert_eq!(seen(run!(|x| in_order!(x == 1, x == 2, x == 3))), [1, 2, 3]);
}

#[test]
fn items_are_drawn_evenly() {
    assert_even(500, run!(|x| one_of!(x, 0..500_u32)));
}

#[test]
fn an_endless_iterator_is_drawn_from() {
    assert!(seen(run!(|x: u64| one_of!(x, 0_u64..))).len() > 250);
}

#[test]
fn domain_values_are_drawn_evenly() {
    assert_even(1_000_000, run!(|x| x in 0..1_000_000));
    assert_even(100, run!(|x| fresh!(|y| { y in 0..100; fd::label([y]); x == y })));
}

#[test]
fn rows_of_facts_are_drawn_evenly() {
    let rows = &Facts::from_iter((0..1000_u32).map(|n| (n % 4, n)));
    assert_even(1000, run!(|x| rows(_, x)));
    assert_even(1000, run!(|x| rows(3, x)));
}

#[test]
fn removed_rows_are_never_drawn() {
    let mut rows = Facts::from_iter((0..6_u32).map(|n| (0_u32, n)));
    let snapshot = rows.clone();
    rows.remove(&(0, 2));
    rows.insert((0, 9));
    assert_eq!(seen(run!(|x| rows(_, x))), [0, 1, 3, 4, 5, 9]);
    assert_eq!(seen(run!(|x| snapshot(0, x))), [0, 1, 2, 3, 4, 5]);
}

#[test]
fn rows_of_tables_are_drawn_evenly() {
    let edge = &Facts::from_iter((0..50).map(|n| (n, (n + 1) % 50)));
    assert_even(50, run!(|x| reaches(edge, 0, x)));
    assert_even(
        50,
        run!(|x| {
            once!(reaches(edge, _, _));
            reaches(edge, 7, x)
        }),
    );
}

#[test]
fn goals_with_a_fixed_order_give_their_later_answers() {
    let map = BTreeMap::from([(1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')]);
    assert_eq!(seen(run!(|key| maps::geto(map, key, _))), [1, 2, 3, 4]);
    assert!(seen(run!(|n| natural(n))).len() > 20);
}
