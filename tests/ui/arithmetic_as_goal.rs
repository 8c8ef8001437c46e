use kanren::prelude::*;

defrel! {
    fn next(n: i32) {
        n + 1
    }
}

fn main() {}
