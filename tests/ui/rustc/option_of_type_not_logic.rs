use kanren::prelude::*;

struct Colour;

defrel! {
    fn example(colour: Option<Colour>, n: i32) {
        conde!(colour == None, { colour == Some(_); project!(|colour| n == { i32::from(colour.is_some()) }) })
    }
}

fn main() {}
