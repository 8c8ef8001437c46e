use kanren::prelude::*;

defrel! {
    fn single(x: i32) -> Vec<i32 {
        [x]
    }

    fn example(x: i32) {
        single(x) == [1]
    }
}

fn main() {}
