use kanren::prelude::*;

defrel! {
    fn example(form: Sexp, n: i32) {
        form == sexp!((add ,n 1))
    }
}

fn main() {}
