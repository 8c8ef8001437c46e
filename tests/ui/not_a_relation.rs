use kanren::prelude::*;

defrel! {
    struct Example {}
}

fn main() {}
