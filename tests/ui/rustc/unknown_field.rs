use kanren::prelude::*;

#[derive(Logic)]
struct Point {
    x: i32,
    y: i32,
}

defrel! {
    fn example(point: Point) {
        point == Point { x: 1, z: 2, .. }
    }
}

fn main() {}
