use kanren::prelude::*;

defrel! {
    #[lazy(always)]
    fn zero() -> i32 {
        0
    }
}

fn main() {}
