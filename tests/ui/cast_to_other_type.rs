use kanren::prelude::*;

defrel! {
    fn example(n: u32, a: bool, b: char, c: f64, d: String) {
        a == n as bool;
        b == n as char;
        c == n as f64;
        d == n as String
    }
}

fn main() {}
