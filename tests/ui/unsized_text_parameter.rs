use kanren::prelude::*;

defrel! {
    fn example(name: str) {
        name == "a"
    }
}

fn main() {}
