use kanren::prelude::*;

#[derive(Logic)]
enum Expr {
    Number(i32),
    Add(Box<Expr>, Box<Expr>),
}

defrel! {
    fn example(expr: Expr) {
        expr == Expr::Number(1, 2)
    }
}

fn main() {}
