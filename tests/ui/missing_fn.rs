use kanren::prelude::*;

defrel! {
    example(x: i32) {
        x == 1
    }
}

fn main() {
    let _ = run!(|a| example(a));
}
