use kanren::prelude::*;

defrel! {
    fn example(items: Vec<_>) {
        items == [1]
    }
}

fn main() {}
