use kanren::prelude::*;

#[derive(Logic)]
struct Token {
    #[logic(atom, skip)]
    line: usize,
}

fn main() {}
