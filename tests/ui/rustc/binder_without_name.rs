use kanren::nominal::{Binder, bind};
use kanren::prelude::*;

fn main() {
    let _ = run!(|name: String, binder: Binder<u32>| bind(name, 1, binder));
}
