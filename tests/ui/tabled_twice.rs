use kanren::prelude::*;

defrel! {
    #[tabled]
    #[tabled]
    fn zero(n: i32) {
        n == 0
    }
}

fn main() {}
