use kanren::prelude::*;

defrel! {
    fn sign(n: i32, s: i32) {
        branch!(n < 0, s == -1)
    }
}

fn main() {}
