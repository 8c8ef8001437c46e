use kanren::prelude::*;

struct Colour;

defrel! {
    fn example(colours: Vec<Colour>, n: usize) {
        n == count!(|x| colours == [x, .._])
    }
}

fn main() {}
