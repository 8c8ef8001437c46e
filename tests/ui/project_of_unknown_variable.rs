use kanren::prelude::*;

defrel! {
    fn positive(n: i32) {
        n != 0;
        project!(|m| n == { m + 1 })
    }
}

fn main() {}
