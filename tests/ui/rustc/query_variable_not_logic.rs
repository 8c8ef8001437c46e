use kanren::prelude::*;

struct Colour;

fn main() {
    for answer in run!(|x: Colour, y| x != y) {
        println!("{answer:?}");
    }
    let _ = run!(|x: Colour| x == _).to_vec();
}
