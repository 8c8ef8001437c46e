use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        conde!(x == None, x == 1)
    }
}

fn main() {}
