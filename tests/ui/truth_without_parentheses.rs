use kanren::prelude::*;

defrel! {
    fn example(x: i32, small: bool) {
        small == x < 3
    }
}

fn main() {}
