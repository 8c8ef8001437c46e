use kanren::prelude::*;
use kanren::unknowns::copyo;

fn main() {
    let _ = run!(|number: u32, text: String| copyo(number, (), text));
}
