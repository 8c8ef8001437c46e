use kanren::prelude::*;

defrel! {
    #[tabled(least)]
    fn cost(item: u8) -> u32 {
        item == 1;
        5
    }
}

fn main() {}
