use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        conda!(_ => x == 1, x == 2 => succeed())
    }
}

fn main() {}
