use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        if x == 1 { succeed() } else { fail() }
    }
}

fn main() {}
