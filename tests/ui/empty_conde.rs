use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        x == 1;
        conde!()
    }
}

fn main() {}
