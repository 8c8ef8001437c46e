#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        list == [1, ..list]
    }
}

fn main() {
    let _ = run!(|| example(_));
}
