use kanren::prelude::*;

defrel! {
    pub fn example(byte: u8) {
        byte == 256
    }
}

fn main() {}
