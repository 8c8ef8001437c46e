//! Terms of a few cells that unfold to more leaves than fit in memory.

use super::printed;
use kanren::lists::membero;
use kanren::prelude::*;
use kanren::{Answer, Error, SharedTables};
use std::hash::{BuildHasher, RandomState};

const LIMIT: usize = 4 << 20;

#[derive(Logic, Clone, Debug, PartialEq)]
enum Tree {
    Leaf(u8),
    Fork(Box<Tree>, Box<Tree>),
}

fn tree(depth: u32, leaf: u8) -> Tree {
    match depth.checked_sub(1) {
        Some(depth) => Tree::Fork(Box::new(tree(depth, leaf)), Box::new(tree(depth, leaf))),
        None => Tree::Leaf(leaf),
    }
}

defrel! {
    fn twin(depth: u32, leaf: u8) -> Tree {
        conda!(depth == 0 => Tree::Leaf(leaf), _ => fresh!(|half| { half == twin(depth - 1, leaf); Tree::Fork(half, half) }))
    }

    /// The same value as `twin`, with halves that share nothing.
    fn apart(depth: u32, leaf: u8) -> Tree {
        Tree::Fork(twin(depth - 1, leaf), twin(depth - 1, leaf))
    }

    fn leftmost(tree: Tree) -> u8 {
        matche!(tree { Tree::Leaf(leaf) => leaf, Tree::Fork(left, _) => leftmost(left) })
    }

    #[tabled]
    fn has_sevens(tree: Tree) {
        leftmost(tree) == 7
    }

    #[tabled]
    fn either(depth: u32) -> Tree {
        conde!(twin(depth, _), apart(depth, _))
    }

    #[tabled]
    fn known(depth: u32) -> Tree {
        conde!(twin(depth, 1), apart(depth, 1))
    }
}

fn count<T: Logic>(query: Query<'_, T>) -> usize {
    query.max_memory(LIMIT).map(Result::unwrap).count()
}

fn first<T: Logic>(query: Query<'_, T>) -> Answer<T> {
    query.max_memory(LIMIT).next().unwrap().unwrap()
}

#[test]
fn inner_searches_keep_sharing() {
    assert_eq!(count(run!(|| findall!(|t| t == twin(60, 1)) == [twin(60, 1)])), 1);
    assert_eq!(count(run!(|| findall!(|t| t == twin(60, _)) == [twin(60, 2)])), 1);
    assert_eq!(count(run!(|| distinct!(|t| membero(t, [twin(60, 1), apart(60, 1)])) == [_])), 1);
}

#[test]
fn absence_from_a_shared_unknown_is_said_once() {
    let query = run!(|leaf| absento(Tree::Leaf(2), twin(60, leaf)));
    assert_eq!(printed(query), ["_0 where _0 != 2"]);
}

#[test]
fn tables_keep_sharing_in_keys_and_rows() {
    assert_eq!(printed(run!(|leaf| has_sevens(twin(60, leaf))).max_memory(LIMIT)), ["7"]);
    let instance = run!(|a, b| {
        has_sevens(twin(60, a));
        has_sevens(apart(60, b));
        not!(has_sevens(twin(60, 8)))
    });
    assert_eq!(printed(instance.max_memory(LIMIT)), ["(7, 7)"]);
    assert_eq!(count(run!(|t| either(60, t))), 1);
    assert_eq!(count(run!(|| either(60, twin(60, 3)))), 1);
    let tables = SharedTables::new(LIMIT);
    for _ in 0..2 {
        assert_eq!(
            first(run!(|t| known(60, t)).share_tables(&tables)),
            first(run!(|t| t == twin(60, 1)))
        );
    }
}

#[test]
fn answers_are_equal_and_hash_alike_however_they_share() {
    let hasher = RandomState::new();
    let unshared = tree(14, 1);
    let pairs = [
        (first(run!(|t| t == twin(14, 1))), first(run!(|t| t == unshared))),
        (first(run!(|t| t == twin(60, 1))), first(run!(|t| t == apart(60, 1)))),
        (first(run!(|t| t == twin(60, _))), first(run!(|t| t == apart(60, _)))),
        (first(run!(|t| t != twin(60, 1))), first(run!(|t| t != apart(60, 1)))),
        (first(run!(|t| t == twin(60, 2))), first(run!(|t| t == apart(60, 2)))),
    ];
    for (place, (left, _)) in pairs.iter().enumerate() {
        for (other, (_, right)) in pairs.iter().enumerate() {
            assert_eq!(left == right, place == other);
            assert_eq!(hasher.hash_one(left) == hasher.hash_one(right), place == other);
        }
    }
    assert_eq!(pairs[0].0.value().unwrap(), unshared);
    assert_eq!(pairs[0].0.to_string(), pairs[0].1.to_string());
}

#[test]
fn an_answer_that_cannot_be_unfolded_says_so() {
    let answer = first(run!(|t| t == twin(60, 1)));
    assert!(answer.is_ground());
    assert!(matches!(answer.value(), Err(Error::TermTooLarge { limit: LIMIT, .. })));
    let text = answer.to_string();
    assert!(
        text.starts_with("Tree::Fork(Tree::Fork(") && text.ends_with('…') && text.len() < 10_000
    );
    assert!(matches!(run!(|t| t == twin(60, 1)).to_vec(), Err(Error::MemoryLimit { .. })));
    let projected = run!(|text| fresh!(|t| {
        t == twin(60, 1);
        project!(|t| text == { matches!(t, Tree::Leaf(_)).to_string() })
    }));
    let outcome: Result<Vec<String>, _> = projected.to_vec();
    assert!(matches!(outcome, Err(Error::TermTooLarge { .. })));
}

#[test]
fn a_long_text_counts_each_time_that_it_is_decoded() {
    defrel! {
        fn repeated(count: u32, text: String) -> Vec<String> {
            conda!(count == 0 => [], _ => [text, ..repeated(count - 1, text)])
        }
    }
    let text = "x".repeat(100_000);
    let texts = |count: u32| run!(|all| all == repeated(count, text)).max_memory(LIMIT).first();
    assert_eq!(texts(20).unwrap(), Some(vec![text.clone(); 20]));
    assert!(matches!(texts(2000), Err(Error::MemoryLimit { .. })));
}

#[test]
fn an_answer_is_small_and_holds_items_of_any_width() {
    assert!(size_of::<Answer<Vec<i64>>>() <= 40);
    let numbers = vec![0, -1, 1 << 29, -(1 << 29), (1 << 29) - 1, 5, i64::MIN, i64::MAX, 6, 7];
    let numbers =
        [Vec::from_iter(0..200), numbers.repeat(9), Vec::from_iter(0..99), numbers].concat();
    let texts = ["", "two", "four", "é", "rather long", "a", "b"].map(String::from).to_vec();
    let answer = first(run!(|a, b| {
        a == numbers;
        b == texts
    }));
    assert_eq!(answer.to_string(), format!("({numbers:?}, {texts:?})"));
    assert_eq!(answer.value().unwrap(), (numbers, texts));
}
