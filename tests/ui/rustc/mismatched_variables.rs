use kanren::prelude::*;

defrel! {
    fn example(count: i32, name: String) {
        count == name
    }
}

fn main() {}
