use kanren::prelude::*;

defrel! {
    fn example(name: String) {
        name == 1
    }
}

fn main() {}
