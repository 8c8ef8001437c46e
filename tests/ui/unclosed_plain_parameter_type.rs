use kanren::prelude::*;

defrel! {
    fn example(table: &Facts<i32, x: i32) {
        table(x)
    }
}

fn main() {}
