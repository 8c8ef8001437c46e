use kanren::prelude::*;

defrel! {
    fn other(n: i32) {
        not!(n == 1, n == 2)
    }
}

fn main() {}
