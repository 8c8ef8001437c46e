use kanren::prelude::*;

fn main() {
    let _ = run!(|pair: [_; 2]| pair == [1, 2]);
}
