use kanren::prelude::*;

defrel! {
    fn small(n: i32) {
        forall!(|x| x in 0..n)
    }
}

fn main() {}
