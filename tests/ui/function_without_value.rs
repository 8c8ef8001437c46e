use kanren::prelude::*;

defrel! {
    fn double(n: i32) -> i32 {
        n < 10;
    }
}

fn main() {}
