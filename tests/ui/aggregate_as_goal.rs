use kanren::prelude::*;

defrel! {
    fn many(n: i32) {
        count!(|x| x in 0..n)
    }
}

fn main() {}
