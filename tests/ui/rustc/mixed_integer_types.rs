use kanren::prelude::*;

defrel! {
    fn total(a: u8, b: i64) {
        b == a + 1
    }
}

fn main() {}
