use kanren::prelude::*;

#[derive(Logic)]
#[logic(skip)]
struct Span(usize, usize);

fn main() {}
