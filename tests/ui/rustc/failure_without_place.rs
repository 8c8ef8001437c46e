use kanren::goal::fail_with;
use kanren::prelude::*;

fn main() {
    let _ = run!(|word: String| fail_with(word, 3_usize));
}
