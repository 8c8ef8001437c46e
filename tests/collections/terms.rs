//! Maps and sets as terms.

use fastrand::Rng;
use kanren::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Debug;
use std::hash::{BuildHasherDefault, DefaultHasher};

#[derive(Logic, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tree {
    Leaf(i8),
    Named(BTreeMap<String, Box<Tree>>),
    Bag(BTreeSet<Tree>),
}

#[derive(Logic, Debug, PartialEq)]
struct Index<K: Ord, V> {
    entries: BTreeMap<K, V>,
}

fn tree(rng: &mut Rng, depth: u32) -> Tree {
    let parts = 0..rng.usize(..4);
    match rng.u8(..if depth == 0 { 1 } else { 3 }) {
        0 => Tree::Leaf(rng.i8(-2..3)),
        1 => Tree::Named(
            parts.map(|_| ("é".repeat(rng.usize(..7)), Box::new(tree(rng, depth - 1)))).collect(),
        ),
        _ => Tree::Bag(parts.map(|_| tree(rng, depth - 1)).collect()),
    }
}

fn round_trip<T: Logic + PartialEq + Debug>(value: T) {
    let back = run!(|x: T| x == value).to_vec().unwrap();
    assert_eq!(back, [value]);
}

#[test]
fn collections_come_back_from_a_query() {
    let mut rng = Rng::with_seed(1);
    for size in 0..60 {
        let pairs: Vec<_> =
            (0..size).map(|_| (rng.i128(..) >> rng.u8(..128), rng.bool())).collect();
        round_trip(BTreeMap::from_iter(pairs.clone()));
        round_trip(HashMap::<_, _>::from_iter(pairs.clone()));
        round_trip(HashSet::<_, BuildHasherDefault<DefaultHasher>>::from_iter(pairs.clone()));
        round_trip(BTreeSet::from_iter(pairs.iter().copied().map(Atom)));
        round_trip(Index { entries: pairs.into_iter().collect() });
        round_trip(tree(&mut rng, 4));
    }
}

#[test]
fn collections_print_as_rust_prints_them() {
    let mut rng = Rng::with_seed(2);
    for size in 0..40 {
        let mut key = || (rng.i8(-2..2), "ab".repeat(rng.usize(..6)), vec![true; rng.usize(..3)]);
        let map: BTreeMap<_, _> = (0..size).map(|n| (key(), BTreeSet::from([n, 3]))).collect();
        let answer = run!(|x| x == map).next().unwrap().unwrap();
        assert_eq!(answer.to_string(), format!("{map:?}"));
    }
}

#[test]
fn equality_ignores_order_in_every_heap() {
    type Set = HashSet<(Symbol, Atom<u32>)>;
    let items = || (0..40).map(|n| (Symbol::new(&format!("s{}", n % 5)), Atom(n)));
    let forwards: Set = items().collect();
    let backwards: Set = items().rev().collect();
    let fewer: Set = items().skip(1).collect();
    let facts: Facts<(Set, u8)> = Facts::from_iter([(fewer.clone(), 1), (forwards.clone(), 2)]);
    assert_eq!(run!(|n| facts(backwards, n)).to_vec().unwrap(), [2]);
    assert_eq!(
        run!(|x| {
            x != forwards;
            x == backwards
        })
        .count(),
        0
    );
    assert_eq!(
        run!(|x| {
            x != forwards;
            x == fewer
        })
        .count(),
        1
    );
    assert_eq!(
        run!(|x| {
            facts(x, _);
            x == backwards
        })
        .to_vec()
        .unwrap(),
        [forwards]
    );
}

#[test]
fn a_subtree_is_no_part_of_a_set() {
    let whole = BTreeSet::from([1, 2, 3]);
    for part in [BTreeSet::new(), [1].into(), [2].into(), [3].into()] {
        assert_eq!(
            run!(|a, b| {
                a == part;
                b == whole;
                absento(a, b)
            })
            .count(),
            1
        );
    }
    assert_eq!(
        run!(|b| {
            absento(2, b);
            b == whole
        })
        .count(),
        0
    );
}

#[test]
fn deep_keys_and_values_take_no_stack() {
    let mut deep = Tree::Leaf(0);
    for level in 0..20_000 {
        deep = match level % 3 {
            0 => Tree::Named([("a".to_owned(), Box::new(deep))].into()),
            _ => Tree::Bag([deep, Tree::Leaf(1)].into()),
        };
    }
    let back = run!(|x: Tree| x == deep).first().unwrap().unwrap();
    assert!(
        run!(|x: Tree| {
            x == deep;
            x == back
        })
        .holds()
        .unwrap()
    );
    // Rust's own drop would recurse.
    std::mem::forget((deep, back));
}

#[cfg(feature = "serde")]
#[test]
fn collections_serialise_as_serde_writes_them() {
    let map = BTreeMap::from([("b".to_owned(), BTreeSet::from([2, 1])), ("a".into(), [].into())]);
    let answer = run!(|x| x == map).next().unwrap().unwrap();
    assert_eq!(serde_json::to_string(&answer.term()).unwrap(), r#"{"a":[],"b":[1,2]}"#);
    assert_eq!(postcard::to_allocvec(&answer.term()), postcard::to_allocvec(&map));
}

#[test]
fn a_rust_function_in_a_goal_can_still_take_a_map_by_value() {
    fn size(map: std::collections::HashMap<u8, u8>, n: Term<usize>) -> impl Goal {
        kanren::goal::eq(n, map.len())
    }
    let map = std::collections::HashMap::from([(1, 2)]);
    assert_eq!(run!(|n| size(map, n)).to_vec(), Ok(vec![1]));
}
