use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        conde!(x == 1; x == 2)
    }
}

fn main() {}
