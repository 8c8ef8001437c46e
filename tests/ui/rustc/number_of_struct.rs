use kanren::prelude::*;

#[derive(Logic)]
#[logic(number)]
struct Minutes(u32);

#[derive(Logic)]
#[logic(number)]
struct Delay(Minutes);

fn main() {}
