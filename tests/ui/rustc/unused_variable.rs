#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        fresh!(|y| x == 1)
    }
}

fn main() {
    let _ = run!(|| example(_));
}
