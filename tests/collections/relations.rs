//! The relations of `kanren::maps`.

use crate::printed;
use fastrand::Rng;
use kanren::Error;
use kanren::maps::*;
use kanren::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashMap};

type Map = BTreeMap<u8, i8>;
type Set = BTreeSet<u8>;

#[test]
fn each_change_gives_the_map_that_rust_gives() {
    let mut rng = Rng::with_seed(3);
    let mut map = Map::new();
    for _ in 0..600 {
        let key = rng.u8(..48);
        let value = rng.i8(..);
        let before = map.clone();
        let held = before.get(&key).copied();
        assert_eq!(run!(|x| geto(before, key, x)).first(), Ok(held));
        assert_eq!(run!(|| lackso(before, key)).holds(), Ok(held.is_none()));
        assert_eq!(run!(|| containso(before, key)).holds(), Ok(held.is_some()));
        assert_eq!(run!(|n| lengtho(before, n)).to_vec(), Ok(vec![before.len()]));
        // Two known maps unify only if their trees have one shape.
        if rng.bool() {
            map.insert(key, value);
            assert_eq!(run!(|| inserto(before, key, value, map)).holds(), Ok(true));
            assert_eq!(
                run!(|x: Map| {
                    inserto(x, key, value, map);
                    x == before
                })
                .count(),
                1
            );
        } else {
            map.remove(&key);
            assert_eq!(run!(|| removeo(before, key, map)).holds(), Ok(held.is_some()));
            let back = run!(|x: Map| {
                removeo(x, key, map);
                x == before
            });
            assert_eq!(back.count(), usize::from(held.is_some()));
        }
        let pairs = Vec::from_iter(map.clone());
        assert_eq!(run!(|k, v| geto(map, k, v)).to_vec().unwrap(), pairs);
        assert_eq!(run!(|x| entrieso(map, x)).first().unwrap().unwrap(), pairs);
        assert_eq!(run!(|x: Map| entrieso(x, pairs)).to_vec(), Ok(vec![map.clone()]));
    }
}

#[test]
fn values_may_be_unknown() {
    let made = run!(|map: HashMap<String, i8>, x| from_pairso([("b", 0), ("a", 1), ("b", x)], map));
    assert_eq!(printed(made), [r#"({"a": 1, "b": _0}, _0)"#]);
    assert_eq!(printed(run!(|map: Map| keyso(map, [1, 2]))), ["{1: _0, 2: _1}"]);
    assert_eq!(run!(|map: Map| keyso(map, [2, 1])).count(), 0);
    let known = Map::from([(1, 5), (2, 6)]);
    let apart = run!(|x| fresh!(|map: Map| {
        map != known;
        from_pairso([(2, x), (1, 5)], map);
        x in 5..=7
    }));
    assert_eq!(apart.to_vec().unwrap(), [5, 7]);
}

#[test]
fn relations_run_backwards() {
    let map = Map::from([(1, 5), (2, 6)]);
    let set = Set::from([1, 2]);
    assert_eq!(
        printed(run!(|x: Map, key| inserto(x, key, 6, map))),
        ["({1: 5}, 2)", "({1: 5, 2: _0}, 2)"]
    );
    assert_eq!(
        printed(run!(|x: Set, item| addo(x, item, set))),
        ["({2}, 1)", "({1, 2}, 1)", "({1}, 2)", "({1, 2}, 2)"]
    );
    assert_eq!(printed(run!(|item, x| removeo(set, item, x))), ["(1, {2})", "(2, {1})"]);
    assert_eq!(run!(|x| { lackso(set, x); x in 0..4 }).to_vec().unwrap(), [0, 3]);
    assert_eq!(printed(run!(|x: Set| lengtho(x, 0))), ["{}"]);
}

#[test]
fn relations_wait_for_what_they_need() {
    let late = run!(|n| fresh!(|a: Set, b, item| {
        lengtho(b, n);
        addo(a, item, b);
        from_itemso([1, 2, 1], a);
        item in 2..=3
    }));
    assert_eq!(late.to_vec().unwrap(), [2, 3]);
    let never = run!(|map: Map| geto(map, 1, 2)).to_vec();
    assert!(matches!(never, Err(Error::Undecided { goal: "maps::geto", .. })), "{never:?}");
}

defrel! {
    #[tabled]
    fn subset(whole: Set, part: Set) {
        conde!(part == whole, fresh!(|rest| { removeo(whole, _, rest); subset(rest, part) }))
    }

    fn fill(before: BTreeSet<u32>, count: u32, after: BTreeSet<u32>) {
        conde!(
            { count == 0; after == before },
            fresh!(|next| { count > 0; addo(before, count, next); fill(next, count - 1, after) }),
        )
    }
}

#[test]
fn a_table_has_each_set_once() {
    let whole = Set::from_iter(0..6);
    assert_eq!(run!(|part| subset(whole, part)).to_vec().unwrap().len(), 64);
}

#[test]
fn keys_in_order_copy_only_short_paths() {
    let empty = BTreeSet::<u32>::new();
    let filled = run!(|set| fill(empty, 20_000, set)).max_memory(64 << 20).first();
    assert_eq!(filled, Ok(Some((1..=20_000).collect())));
}
