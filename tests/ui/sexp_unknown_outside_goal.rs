use kanren::prelude::*;

fn main() {
    let _ = sexp!((a ,_));
}
