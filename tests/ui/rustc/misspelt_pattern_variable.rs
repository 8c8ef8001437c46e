#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn example(pair: (i32, i32)) {
        matche!(pair { (value, valeu) => value != 0 })
    }
}

fn main() {
    let _ = run!(|| example(_));
}
