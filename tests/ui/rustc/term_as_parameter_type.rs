use kanren::prelude::*;

defrel! {
    fn example(x: Term<i32>) {
        x == 1
    }
}

fn main() {}
