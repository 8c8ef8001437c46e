use kanren::prelude::*;

#[derive(Logic)]
union Bits {
    signed: i32,
    unsigned: u32,
}

fn main() {}
