use kanren::prelude::*;

#[derive(Logic)]
struct Board {
    cells: [u8; 9],
}

fn main() {}
