use kanren::prelude::*;

#[derive(Logic)]
enum Expr {
    Number(i32),
    Add(Box<Expr>, Box<Expr>),
}

defrel! {
    fn example(expr: Expr) {
        conde!(expr == Expr::Numbr(1), example(expr))
    }
}

fn main() {}
