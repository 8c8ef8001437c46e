use kanren::prelude::*;

defrel! {
    fn zero(x: u8) { conde!(#[weight(0)] x == 1, x == 2) }
    fn fraction(x: u8) { conde!(#[weight(0.5)] x == 1, x == 2) }
    fn misspelt(x: u8) { matche!(x { #[wieght(2)] 1 => {}, 2 => {} }) }
    fn twice(x: u8) { conde!(#[weight(2)] #[weight(3)] x == 1, x == 2) }
    fn inside(x: u8) { conde!({ #[weight(2)] x == 1 }, x == 2) }
}

fn main() {}
