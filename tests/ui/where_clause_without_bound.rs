use kanren::prelude::*;

defrel! {
    fn example<T>(x: T) where T {
        example(x)
    }
}

fn main() {}
