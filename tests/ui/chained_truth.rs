use kanren::{fd, prelude::*};

defrel! {
    fn example(x: i32) {
        fd::require(0 < x < 9)
    }
}

fn main() {}
