use kanren::prelude::*;

#[derive(Logic)]
struct Id(#[logic] u32, #[logic = "atom"] u32);

fn main() {}
