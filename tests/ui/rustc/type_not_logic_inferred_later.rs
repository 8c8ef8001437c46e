use kanren::prelude::*;

struct Colour;

defrel! {
    fn example(colour: Colour) {
        fresh!(|x, y| { x != y; x == colour; example(y) })
    }
}

fn main() {}
