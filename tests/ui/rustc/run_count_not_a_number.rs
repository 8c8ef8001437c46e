use kanren::prelude::*;

fn main() {
    let _ = run!("3", |x| x == 1);
}
