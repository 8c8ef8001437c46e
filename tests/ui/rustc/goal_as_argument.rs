use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        conde!(n == 0, n == 1)
    }
}

defrel! {
    fn example(x: i32) {
        digit(x == 1)
    }
}

fn main() {}
