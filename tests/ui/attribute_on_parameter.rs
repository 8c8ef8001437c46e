use kanren::prelude::*;

defrel! {
    fn example(#[tabled] x: i32) {
        x == 1
    }
}

fn main() {}
