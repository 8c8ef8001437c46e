use kanren::prelude::*;

defrel! {
    fn double(n: i32) -> i32 {
        n * 2
    }
}

defrel! {
    fn four(n: i32) {
        double(n)
    }
}

fn main() {}
