use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        matche!(x {})
    }
}

fn main() {}
