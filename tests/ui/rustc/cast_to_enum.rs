use kanren::prelude::*;

#[derive(Logic)]
enum Day {
    Mon,
    Tue,
}

defrel! {
    fn example(day: Day, n: u8) {
        day == n as Day
    }
}

fn main() {}
