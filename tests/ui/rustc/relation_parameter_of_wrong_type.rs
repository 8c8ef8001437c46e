use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        conde!(n == 0, n == 1)
    }
}

defrel! {
    fn holds(test: impl Relation<(char,)>, c: char) {
        test(c)
    }
}

defrel! {
    fn letter(c: char) {
        holds(digit, c)
    }
}

fn main() {}
