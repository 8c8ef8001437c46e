use kanren::prelude::*;

defrel! {
    fn positive(n: i32) {
        predicate!(n > 0)
    }
}

fn main() {}
