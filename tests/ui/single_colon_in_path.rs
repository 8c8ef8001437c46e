use kanren::prelude::*;

defrel! {
    fn example(x: std:string::String) {
        x == "a"
    }
}

fn main() {}
