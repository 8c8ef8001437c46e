use kanren::prelude::*;

defrel! {
    fn example<A B>(x: A, y: B) {
        example(x, y)
    }
}

fn main() {}
