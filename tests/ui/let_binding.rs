use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        let y = 1;
        x == 1
    }
}

fn main() {}
