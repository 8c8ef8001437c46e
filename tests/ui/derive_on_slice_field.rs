use kanren::prelude::*;

#[derive(Logic)]
struct Board {
    cells: Vec<[u8]>,
}

fn main() {}
