use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>, flag: bool) {
        list == [1, flag, 3]
    }
}

fn main() {}
