use kanren::prelude::*;

fn main() {
    let _ = run!(*, |x| x == 1);
}
