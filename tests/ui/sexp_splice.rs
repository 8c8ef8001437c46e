use kanren::prelude::*;

defrel! {
    fn example(x: Sexp, y: Sexp) {
        x == sexp!((a ,@y))
    }
}

fn main() {}
