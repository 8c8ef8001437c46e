use kanren::prelude::*;

#[derive(Logic)]
#[logic(number)]
struct Minutes(u32);

defrel! {
    fn example(start: Minutes, n: u32) {
        start + n <= 60
    }
}

fn main() {}
