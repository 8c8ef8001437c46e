use kanren::prelude::*;

#[derive(Logic)]
#[logic(number)]
struct Metres(f64);

#[derive(Logic)]
#[logic(number)]
struct Amount<T>(T);

fn main() {}
