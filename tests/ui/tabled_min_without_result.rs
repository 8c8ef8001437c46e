use kanren::prelude::*;

defrel! {
    #[tabled(min)]
    fn zero(n: i32) {
        n == 0
    }
}

fn main() {}
