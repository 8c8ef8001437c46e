use kanren::prelude::*;

defrel! {
    fn example(x: i32) -> {
        x
    }
}

fn main() {}
