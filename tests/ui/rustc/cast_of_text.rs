use kanren::prelude::*;

defrel! {
    fn example(word: String, n: u8) {
        n == word as u8
    }
}

fn main() {}
