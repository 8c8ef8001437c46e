use kanren::prelude::*;

#[derive(Logic)]
struct Minutes(#[logic(number)] u32);

fn main() {}
