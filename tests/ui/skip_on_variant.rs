use kanren::prelude::*;

#[derive(Logic)]
enum Token {
    Word(String),
    #[logic(skip)]
    Comment(String),
}

fn main() {}
