use kanren::prelude::*;

#[derive(Logic)]
enum Level {
    Low = 1,
    High = 9,
}

defrel! {
    fn example(level: Level, n: u8) {
        n == level as u8
    }
}

fn main() {}
