use kanren::prelude::*;

defrel! {
    fn example(x: i32, list: Vec<i32>) {
        matche!(list { [x, ..] => {} })
    }
}

fn main() {}
