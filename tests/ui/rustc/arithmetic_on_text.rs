use kanren::prelude::*;

defrel! {
    fn shout(text: String, loud: String) {
        loud == text + text
    }
}

fn main() {}
