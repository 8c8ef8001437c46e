use kanren::prelude::*;

struct Colour;

defrel! {
    fn example(colour: Colour) {
        example(colour)
    }
}

fn main() {
    let _ = run!(|| example(_));
}
