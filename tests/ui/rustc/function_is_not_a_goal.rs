use kanren::prelude::*;

fn is_even(_: Term<i32>) -> bool {
    true
}

defrel! {
    fn example(x: i32) {
        is_even(x)
    }
}

fn main() {}
