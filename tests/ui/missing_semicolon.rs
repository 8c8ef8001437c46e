use kanren::prelude::*;

defrel! {
    fn example(x: i32, y: i32) {
        x == 1
        y == 2
    }
}

fn main() {}
