use kanren::prelude::*;

fn main() {
    let _ = run!(succeed());
}
