use kanren::prelude::*;

struct Colour;

defrel! {
    fn example(pair: (Colour, Colour)) {
        fresh!(|x, y| { pair == (x, y); x != y; example((y, x)) })
    }
}

fn main() {}
