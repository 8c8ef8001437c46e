use kanren::prelude::*;

defrel! {
    fn example(x: Option<i32>) {
        matche!(x { Some(n) if n != 0 => {} })
    }
}

fn main() {}
