use kanren::prelude::*;

defrel! {
    fn example([x, y]: Vec<i32>) {
        succeed()
    }
}

fn main() {}
