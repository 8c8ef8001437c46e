use kanren::prelude::*;

defrel! {
    fn unit(x: f64) {
        x in 0.0..=1.0
    }
}

fn main() {}
