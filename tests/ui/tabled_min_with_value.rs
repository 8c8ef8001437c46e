use kanren::prelude::*;

defrel! {
    #[tabled(min = 0)]
    fn cost(item: u8) -> u32 {
        item == 1;
        5
    }
}

fn main() {}
