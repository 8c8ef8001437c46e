use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        conde!(x == 1, true)
    }
}

fn main() {}
