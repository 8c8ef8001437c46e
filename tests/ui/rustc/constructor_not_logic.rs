use kanren::prelude::*;

struct Metres(u32);

fn main() {
    let _ = run!(|x| x == Metres(1));
}
