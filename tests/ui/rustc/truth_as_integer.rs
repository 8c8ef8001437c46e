use kanren::prelude::*;

defrel! {
    fn example(x: i32, n: i32) {
        n == (x < 3)
    }
}

fn main() {}
