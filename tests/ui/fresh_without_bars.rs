use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        fresh!((y) x == y)
    }
}

fn main() {}
