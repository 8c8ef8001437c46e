use kanren::prelude::*;

defrel! {
    fn example(x: i32; y: i32) {
        x == y
    }
}

fn main() {}
