use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        one_of!(n)
    }
}

fn main() {}
