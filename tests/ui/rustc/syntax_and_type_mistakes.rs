use kanren::prelude::*;

defrel! {
    fn example(x: i32, name: String) {
        x = 1;
        name == x
    }
}

fn main() {}
