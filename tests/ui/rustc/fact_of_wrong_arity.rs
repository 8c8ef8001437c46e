use kanren::prelude::*;

fn main() {
    let edges: Facts<(u8, u8)> = Facts::new();
    run!(|to| edges(to)).count();
}
