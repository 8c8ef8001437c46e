#![deny(warnings)]
use kanren::prelude::*;

fn main() {
    run!(|x| x == 1);
}
