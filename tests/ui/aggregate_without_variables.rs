use kanren::prelude::*;

defrel! {
    fn many(n: usize) {
        n == count!(n < 3)
    }
}

fn main() {}
