use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        0 <= n <= 9
    }
}

fn main() {}
