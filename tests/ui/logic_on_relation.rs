use kanren::prelude::*;

defrel! {
    #[logic(atom)]
    fn zero(n: i32) {
        n == 0
    }
}

fn main() {}
