use kanren::prelude::*;

defrel! {
    fn example(pair: (i32, i32)) {
        pair == (1, 2, 3)
    }
}

fn main() {}
