use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        (x < 0 || x > 9)
    }
}

fn main() {}
