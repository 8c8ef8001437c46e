use kanren::prelude::*;

defrel! {
    fn example(list: Vec<i32>) {
        matche!(list { [] => {}, Some(_) => {} })
    }
}

fn main() {}
