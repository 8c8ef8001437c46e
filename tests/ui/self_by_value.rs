use kanren::prelude::*;

struct Limit(i32);

impl Limit {
    defrel! {
        fn example(self, x: i32) {
            x < self.0
        }
    }
}

fn main() {}
