use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        fresh!(|head, tail| list == [head | tail])
    }
}

fn main() {}
