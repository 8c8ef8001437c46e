use kanren::{fd, prelude::*};

defrel! {
    fn example(x: i32, y: u8) {
        fd::require(x == y)
    }
}

fn main() {}
