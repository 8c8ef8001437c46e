use kanren::prelude::*;

defrel! {
    fn example(x, y: i32) {
        x == y
    }
}

fn main() {
    let _ = run!(|a| example(a, 1));
}
