use kanren::prelude::*;

#[derive(Logic)]
#[logic(opaque)]
struct Id(u32);

fn main() {}
