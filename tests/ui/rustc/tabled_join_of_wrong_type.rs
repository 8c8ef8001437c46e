use kanren::prelude::*;

fn longer(a: String, b: String) -> String {
    if a.len() < b.len() { b } else { a }
}

defrel! {
    #[tabled(join = longer)]
    fn cost(item: u8) -> u32 {
        item == 1;
        5
    }
}

fn main() {}
