//! Red-black trees, and the relation that checks them.

use kanren::prelude::*;

#[derive(Logic, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Red,
    Black,
}

#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Leaf,
    Node(Colour, Box<Tree>, i32, Box<Tree>),
}

defrel! {
    /// `tree` is a red-black tree with a black root, whose keys are in `0..keys`.
    pub fn red_black(tree: Tree, keys: i32) {
        balanced(tree, Colour::Red, _, -1, keys)
    }

    /// Each path down has `height` black nodes, and the keys rise from above `low` to below `high`.
    fn balanced(tree: Tree, parent: Colour, height: u8, low: i32, high: i32) {
        matche!(tree {
            Tree::Leaf => height == 0,
            Tree::Node(colour, left, key, right) => fresh!(|below| {
                low < key;
                key < high;
                conde!(
                    { colour == Colour::Red; parent == Colour::Black; below == height },
                    { colour == Colour::Black; height == below + 1 },
                );
                balanced(left, colour, below, low, key);
                balanced(right, colour, below, key, high)
            }),
        })
    }
}

impl Tree {
    /// From left to right.
    pub fn keys(&self) -> Vec<i32> {
        match self {
            Tree::Leaf => Vec::new(),
            Tree::Node(_, left, key, right) => [left.keys(), vec![*key], right.keys()].concat(),
        }
    }
}
