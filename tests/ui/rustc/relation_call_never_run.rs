#![deny(warnings)]
use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        conde!(n == 0, n == 1)
    }
}

fn example(x: Term<i32>) -> impl Goal {
    digit(x);
    succeed()
}

fn main() {
    let _ = run!(|| example(_));
}
