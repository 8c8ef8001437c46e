use kanren::prelude::*;

defrel! {
    fn example(x: Strng) {
        example(x)
    }
}

fn main() {}
