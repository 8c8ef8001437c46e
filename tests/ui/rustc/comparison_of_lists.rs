use kanren::prelude::*;

defrel! {
    fn before(a: Vec<i32>, b: Vec<i32>) {
        a < b
    }
}

fn main() {}
