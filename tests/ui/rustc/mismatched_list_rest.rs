use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>, x: i32) {
        list == [1, ..x]
    }
}

fn main() {}
