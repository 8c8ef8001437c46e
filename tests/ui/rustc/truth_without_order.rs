use kanren::{fd, prelude::*};

defrel! {
    fn example(a: Vec<i32>, b: Vec<i32>) {
        fd::require(a < b)
    }
}

fn main() {}
