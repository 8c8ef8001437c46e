use kanren::prelude::*;

defrel! {
    async fn example(x: i32) {
        x == 1
    }
}

fn main() {}
