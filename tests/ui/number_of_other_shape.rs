use kanren::prelude::*;

#[derive(Logic)]
#[logic(number)]
struct Point(i32, i32);

#[derive(Logic)]
#[logic(number)]
enum Day {
    Mon,
    Tue,
}

fn main() {}
