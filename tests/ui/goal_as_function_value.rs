use kanren::prelude::*;

defrel! {
    fn double(n: i32) -> i32 {
        n == 2
    }
}

fn main() {}
