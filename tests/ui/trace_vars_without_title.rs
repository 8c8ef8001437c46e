use kanren::prelude::*;

defrel! {
    fn shown(n: i32) {
        n == 1;
        trace_vars!(n)
    }
}

fn main() {}
