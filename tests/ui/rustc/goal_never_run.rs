#![deny(warnings)]
use kanren::prelude::*;

fn small(x: Term<i32>) -> impl Goal {
    conde!(x == 1, x == 2);
    succeed()
}

fn main() {
    let _ = run!(|x| small(x));
}
