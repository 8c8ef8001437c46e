use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        conde!(n == 0, n == 1)
    }
}

defrel! {
    fn example(name: String) {
        digit(name)
    }
}

fn main() {}
