use kanren::{fd, prelude::*};

defrel! {
    fn example(x: i32, y: i32) {
        fd::require(x < 3 => y < 3)
    }
}

fn main() {}
