use kanren::prelude::*;

defrel! {
    fn type(x: i32) {
        x == 1
    }
}

fn main() {}
