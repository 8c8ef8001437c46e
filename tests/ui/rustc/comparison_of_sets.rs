use kanren::prelude::*;
use std::collections::BTreeSet;

defrel! {
    fn before(a: BTreeSet<i32>, b: BTreeSet<i32>) {
        a < b
    }
}

fn main() {}
