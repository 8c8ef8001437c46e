use kanren::prelude::*;

defrel! {
    fn symbolo(x: i32) {
        x == 1
    }
}

fn main() {}
