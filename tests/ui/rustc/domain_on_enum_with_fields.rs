use kanren::prelude::*;

#[derive(Logic)]
enum Shape {
    Dot,
    Line(u8),
}

defrel! {
    fn example(shape: Shape) {
        shape in [Shape::Dot]
    }
}

fn main() {}
