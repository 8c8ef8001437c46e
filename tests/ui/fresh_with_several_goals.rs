use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        fresh!(|y| x == y; y == 1)
    }
}

fn main() {}
