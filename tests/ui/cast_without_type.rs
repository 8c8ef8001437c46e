use kanren::prelude::*;

defrel! {
    fn example(n: u32, m: u8) {
        m == n as;
    }
}

fn main() {}
