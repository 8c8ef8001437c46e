use kanren::prelude::*;

defrel! {
    fn example(name: [u8]) {
        name == "a"
    }
}

fn main() {}
