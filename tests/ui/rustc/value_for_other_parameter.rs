use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        n in 0..10
    }
}

pub fn example(name: String) -> bool {
    run!(|| digit(name)).holds().is_ok()
}

fn main() {}
