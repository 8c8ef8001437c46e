use kanren::prelude::*;

defrel! {
    fn length(text: &str, n: usize) {
        n == { text.len() }
    }

    fn example(items: &[u8], n: usize) {
        length(items, n)
    }
}

fn main() {}
