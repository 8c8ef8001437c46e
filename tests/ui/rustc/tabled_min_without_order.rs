use kanren::prelude::*;

#[derive(Logic)]
struct Price(u32);

defrel! {
    #[tabled(min)]
    fn cost(item: u8) -> Price {
        item == 1;
        Price(5)
    }
}

fn main() {}
