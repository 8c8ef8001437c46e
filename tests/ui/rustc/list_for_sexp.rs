use kanren::prelude::*;

defrel! {
    fn example(form: Sexp) {
        form == [1, 2]
    }
}

fn main() {}
