//! `<` on types with parts.

use crate::printed;
use fastrand::Rng;
use kanren::Error;
use kanren::lists::sortedo;
use kanren::prelude::*;
use std::collections::BTreeSet;

#[derive(Logic, Clone, Debug, PartialEq, PartialOrd)]
enum Item {
    Empty,
    Pair(i8, String),
    Measure { size: f64, exact: Option<bool> },
    Many(Vec<Item>),
    Tried(Result<(char, u8), Box<Item>>),
}

fn item(rng: &mut Rng, depth: u32) -> Item {
    match rng.u8(..if depth == 0 { 3 } else { 6 }) {
        0 => Item::Empty,
        1 => Item::Pair(rng.i8(0..2), "long text".repeat(rng.usize(..3))),
        2 => Item::Measure {
            size: [0.0, -0.0, 1.5, f64::NAN][rng.usize(..4)],
            exact: rng.bool().then(|| rng.bool()),
        },
        3 if rng.bool() => Item::Tried(Ok((rng.char('a'..='b'), rng.u8(..2)))),
        3 => Item::Tried(Err(Box::new(item(rng, depth - 1)))),
        _ => Item::Many((0..rng.u8(..3)).map(|_| item(rng, depth - 1)).collect()),
    }
}

#[test]
fn the_order_is_rusts_whenever_it_is_stated() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..1500 {
        let a = item(&mut rng, 2);
        let b = if rng.u8(..4) == 0 { a.clone() } else { item(&mut rng, 2) };
        let after = run!(|x: Item, y| {
            x == a;
            y == b;
            x < y
        });
        assert_eq!(after.holds(), Ok(a < b), "{a:?} {b:?}");
        let before = run!(|x: Item, y| {
            x >= y;
            x == a;
            y == b
        });
        assert_eq!(before.holds(), Ok(a >= b), "{a:?} {b:?}");
        let truths = run!(|p, q| fresh!(|x: Item, y| {
            p == (x <= y);
            y == b;
            q == (x > y);
            x == a
        }));
        assert_eq!(truths.to_vec().unwrap(), [(a <= b, a > b)], "{a:?} {b:?}");
    }
}

#[test]
fn unknown_leaves_take_exactly_the_values_in_order() {
    let rows = (0..16).map(|n| (n >> 3, n >> 2 & 1, n >> 1 & 1, n & 1));
    for middle in 0..3 {
        let found = run!(|a, b, c, d| {
            (a, 1, [b]) < (c, middle, [d]);
            kanren::lists::all_ino([a, b, c, d], 0, 1)
        });
        let expected = rows.clone().filter(|&(a, b, c, d)| (a, 1, b) < (c, middle, d));
        assert_eq!(found.to_vec().unwrap(), Vec::from_iter(expected));
    }
}

#[test]
fn a_known_prefix_decides() {
    assert_eq!(printed(run!(|x: Vec<u8>, y| [1, 2, ..x] < [1, 3, ..y])), ["(_0, _1)"]);
    assert_eq!(run!(|x: Vec<u8>| [2, ..x] <= [1]).count(), 0);
    assert_eq!(printed(run!(|x: Vec<u8>| [1, ..x] <= [1])), ["[]"]);
    assert_eq!(printed(run!(|x: Option<String>| x > None)), ["_0 where _0 != None"]);
}

#[test]
fn one_open_pair_passes_to_its_own_constraint() {
    assert_eq!(printed(run!(|x: i32, y| (x, 2) < (y, 1))), ["(_0, _1) where _0 < _1"]);
    assert_eq!(printed(run!(|x: i32| [0, x] < [0, 5, 1])), ["_0 where _0 <= 5"]);
    assert_eq!(run!(|x: (bool, bool)| x < (true, true)).to_vec().unwrap().len(), 3);
    let open = run!(|x: Vec<i32>, y| x < y).holds();
    assert!(matches!(open, Err(Error::Undecided { goal: "<", .. })), "{open:?}");
}

#[test]
fn lists_of_tuples_can_be_sorted() {
    let middle = run!(|x: u8| sortedo([(1, 'b'), (x, 'a'), (3, 'a')]));
    assert_eq!(middle.to_vec().unwrap(), [2, 3]);
}

#[test]
fn long_lists_take_no_stack() {
    let short = vec![0; 200_000];
    let long = vec![0; 200_001];
    assert_eq!(
        run!(|x: Vec<i32>| {
            x < long;
            x == short
        })
        .holds(),
        Ok(true)
    );
}

#[test]
fn a_part_without_an_order_is_an_error() {
    #[derive(Logic)]
    struct Tagged(u8, BTreeSet<u8>);

    let error = run!(|x: Tagged| x < Tagged(1, _)).holds().unwrap_err();
    assert!(error.to_string().contains("Tagged` cannot be ordered"), "{error}");
}
