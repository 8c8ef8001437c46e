use kanren::prelude::*;

defrel! {
    #[tabled]
    fn holds(test: impl Relation<(i32,)>, n: i32) {
        test(n)
    }
}

fn main() {}
