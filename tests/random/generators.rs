//! Checking relations as generators.

use crate::drawn;
use crate::terms::{Expr, Type, typed};
use crate::trees::{Colour, Tree, red_black};
use kanren::prelude::*;
use std::collections::{BTreeSet, HashSet};

/// `None` if the colours break a rule.
fn black_height(tree: &Tree, parent: Colour) -> Option<u32> {
    let Tree::Node(colour, left, _, right) = tree else { return Some(0) };
    let below = black_height(left, *colour)?;
    let is_valid = black_height(right, *colour)? == below && [parent, *colour] != [Colour::Red; 2];
    is_valid.then_some(below + u32::from(*colour == Colour::Black))
}

#[test]
fn terms_are_well_typed_and_varied() {
    let terms = drawn(500, 20..=50, run!(|term| typed([], term, Type::Int)));
    assert!(terms.iter().all(|term| run!(|| typed([], term, Type::Int)).holds().unwrap()));
    let sizes: BTreeSet<_> = terms.iter().map(|term| term.nodes().len()).collect();
    assert_eq!(sizes, BTreeSet::from_iter(20..=50));
    assert_eq!(HashSet::<&Expr>::from_iter(&terms).len(), 500);
    let nodes = terms.iter().flat_map(Expr::nodes);
    assert_eq!(nodes.map(std::mem::discriminant).collect::<HashSet<_>>().len(), 8);
}

#[test]
fn trees_are_red_black_and_use_every_key() {
    let trees = drawn(200, 20..=50, run!(|tree| red_black(tree, 100)));
    for tree in &trees {
        assert!(black_height(tree, Colour::Red).is_some(), "{tree:?}");
        assert!(tree.keys().is_sorted_by(|a, b| a < b) && (10..=24).contains(&tree.keys().len()));
    }
    let keys: BTreeSet<_> = trees.iter().flat_map(Tree::keys).collect();
    assert_eq!(keys, BTreeSet::from_iter(0..100));
}

#[test]
fn a_seed_fixes_the_answers() {
    let trees = |seed| {
        let trees = run!(3, |tree| red_black(tree, 100)).random(seed, 7..=11).to_vec().unwrap();
        Vec::from_iter(trees.iter().map(Tree::keys))
    };
    assert_eq!(trees(1), [&[1, 57, 64][..], &[42, 53, 61, 66], &[6, 22, 81, 91, 97]]);
    assert_ne!(trees(2), trees(1));
}
