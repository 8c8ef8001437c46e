use kanren::prelude::*;

defrel! {
    fn example(flag: bool) {
        flag
    }
}

fn main() {}
