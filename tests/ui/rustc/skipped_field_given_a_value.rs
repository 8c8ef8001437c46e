use kanren::prelude::*;

#[derive(Logic)]
struct Token {
    #[logic(skip)]
    line: usize,
}

fn main() {
    let _ = run!(|token| token == Token { line: 3 });
}
