use kanren::prelude::*;

defrel! {
    fn digit(n: i32) {
        conde!(n == 0, n == 1)
    }
}

fn main() {
    let name = String::from("one");
    let _ = run!(|| digit(name));
}
