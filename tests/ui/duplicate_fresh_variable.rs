use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        fresh!(|y, y| x == y)
    }
}

fn main() {}
