use kanren::prelude::*;

defrel! {
    fn example<const N>(x: usize) {
        x == N
    }
}

fn main() {}
