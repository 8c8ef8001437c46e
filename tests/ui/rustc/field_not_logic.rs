use kanren::prelude::*;

struct Colour;

#[derive(Logic)]
struct Car {
    colour: Colour,
}

fn main() {}
