use kanren::prelude::*;

#[derive(Logic)]
struct Id(#[logic(atom, atom)] u32);

fn main() {}
