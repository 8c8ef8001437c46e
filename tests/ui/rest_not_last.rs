use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        fresh!(|front| list == [..front, 1])
    }
}

fn main() {}
