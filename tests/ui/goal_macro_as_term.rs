use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        x == conde!(1, 2)
    }
}

fn main() {}
