use kanren::prelude::*;

defrel! {
    fn natural(n: i32) {
        n in 0..
    }
}

fn main() {}
