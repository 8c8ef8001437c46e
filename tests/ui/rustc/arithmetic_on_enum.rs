use kanren::prelude::*;

#[derive(Logic)]
enum Day {
    Mon,
    Tue,
}

defrel! {
    fn example(day: Day, next: Day) {
        next == day + Day::Tue
    }
}

fn main() {}
