use kanren::prelude::*;

defrel! {
    fn example(x: i32, y: i32) {
        (x < 3) + (y < 3) <= 1
    }
}

fn main() {}
