use kanren::prelude::*;

struct Colour;

#[derive(Logic)]
enum Tree<T> {
    Leaf,
    Node(T, Box<Tree<T>>),
}

defrel! {
    fn path(tree: Tree<Colour>) {
        conde!(tree == Tree::Leaf, fresh!(|rest| { tree == Tree::Node(_, rest); path(rest) }))
    }
}

fn main() {}
