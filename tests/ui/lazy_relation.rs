use kanren::prelude::*;

defrel! {
    #[lazy]
    fn zero(n: i32) {
        n == 0
    }
}

fn main() {}
