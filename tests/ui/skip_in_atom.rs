use kanren::prelude::*;

#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
#[logic(atom)]
struct Token {
    #[logic(skip)]
    line: usize,
}

fn main() {}
