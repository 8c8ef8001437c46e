use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>, size: usize) {
        size == list.len()
    }
}

fn main() {}
