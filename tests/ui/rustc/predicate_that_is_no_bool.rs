use kanren::prelude::*;

defrel! {
    fn positive(n: i32) {
        predicate!(|n| n + 1)
    }
}

fn main() {}
