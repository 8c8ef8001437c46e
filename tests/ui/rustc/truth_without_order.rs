use kanren::{fd, prelude::*};

defrel! {
    fn example(a: Vec<Atom<i32>>, b: Vec<Atom<i32>>) {
        fd::require(a < b)
    }
}

fn main() {}
