use kanren::prelude::*;

defrel! {
    fn example(x: Symbol) {
        x == 'apple
    }
}

fn main() {}
