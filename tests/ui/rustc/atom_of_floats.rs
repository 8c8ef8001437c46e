use kanren::prelude::*;

defrel! {
    fn differ(x: Atom<f64>) {
        fresh!(|y| { x != y; differ(y) })
    }
}

fn main() {}
