use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        n in 0..10
    }

    fn example() {
        digit("one")
    }
}

fn main() {}
