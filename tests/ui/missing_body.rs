use kanren::prelude::*;

defrel! {
    fn example(x: i32);
}

fn main() {}
