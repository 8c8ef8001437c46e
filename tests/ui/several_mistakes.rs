use kanren::prelude::*;

defrel! {
    fn first(x: i32, y: i32) {
        x = 1;
        y == 2 && y == x
    }

    fn second(x: i32) {
        first(x, x),
        conde!()
    }
}

fn main() {
    let _ = run!(|x| { first(x, 2); second(x) });
}
