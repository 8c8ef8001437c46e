use kanren::prelude::*;

defrel! {
    fn example(x: i32) {
        match x { 1 => succeed(), _ => fail() }
    }
}

fn main() {}
