use kanren::prelude::*;

defrel! {
    fn example(x: Sexp) {
        x == sexp!((a . b c))
    }
}

fn main() {}
