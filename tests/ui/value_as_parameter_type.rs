use kanren::prelude::*;

defrel! {
    fn example(x: 5) {
        x == 1
    }
}

fn main() {}
