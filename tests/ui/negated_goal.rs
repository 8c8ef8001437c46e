use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        !(x == 1)
    }
}

fn main() {}
