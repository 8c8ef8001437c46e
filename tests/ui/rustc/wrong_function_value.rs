use kanren::prelude::*;

defrel! {
    fn name(n: i32) -> String {
        n
    }
}

fn main() {}
