use kanren::{fd, prelude::*};

defrel! {
    fn example(x: i32) {
        fd::require(x < 3 && x)
    }
}

fn main() {}
