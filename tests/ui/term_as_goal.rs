use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        [1, 2];
        list == []
    }
}

fn main() {}
