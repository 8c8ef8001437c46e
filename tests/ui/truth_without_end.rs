use kanren::{fd, prelude::*};

defrel! {
    fn example(x: i32) {
        fd::require(x in 1.. || x == 0)
    }
}

fn main() {}
