use kanren::prelude::*;

struct Span;

#[derive(Logic)]
struct Token {
    #[logic(skip)]
    span: Span,
}

fn main() {}
