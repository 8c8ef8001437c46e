#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        fresh!(|head| list == [head])
    }
}

fn main() {
    let _ = run!(|| example(_));
}
