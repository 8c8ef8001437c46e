use kanren::prelude::*;

defrel! {
    #[tabled(join = |a, b| a < b)]
    fn cost(item: u8) -> u32 {
        item == 1;
        5
    }
}

fn main() {}
