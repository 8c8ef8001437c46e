use kanren::prelude::*;

defrel! {
    fn even(n: i32) {
        n & 1 == 0
    }
}

fn main() {}
