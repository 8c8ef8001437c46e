use kanren::prelude::*;

struct Colour;

fn main() {
    let red = Colour;
    let _ = run!(|x| x == red);
}
