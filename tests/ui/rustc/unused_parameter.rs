#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        succeed()
    }
}

fn main() {
    let _ = run!(|| example(_));
}
