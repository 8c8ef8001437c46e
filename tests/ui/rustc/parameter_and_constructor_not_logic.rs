use kanren::prelude::*;

enum Shape {
    Circle(i32),
    Ellipse(i32, i32),
}

defrel! {
    fn round(shape: Shape) {
        conde!(shape == Shape::Circle(_), shape == Shape::Ellipse(_, _))
    }
}

fn main() {}
