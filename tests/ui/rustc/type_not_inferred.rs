use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        fresh!(|a, b| { a == b; b == a; x == 1 })
    }
}

fn main() {}
