use kanren::prelude::*;

fn main() {
    let _ = run!(|| 1 == "a");
}
