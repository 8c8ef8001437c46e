use kanren::prelude::*;

defrel! {
    fn before(a: Vec<Atom<i32>>, b: Vec<Atom<i32>>) {
        a < b
    }
}

fn main() {}
