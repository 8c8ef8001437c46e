use kanren::prelude::*;

defrel! {
    fn example(mut x: i32) {
        x == 1
    }
}

fn main() {}
