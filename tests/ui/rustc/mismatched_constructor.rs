use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        x == Some(1)
    }
}

fn main() {}
