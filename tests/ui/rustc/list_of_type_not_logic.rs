use kanren::prelude::*;

struct Colour;

defrel! {
    fn first(colours: Vec<Colour>, found: Option<i32>) {
        matche!(colours {
            [] => found == None,
            [head, ..tail] => { [head] != tail; first(tail, found) }
        })
    }
}

fn main() {
    let _ = run!(|colours| { first(colours, None); colours != [] });
}
