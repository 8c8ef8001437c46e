kanren::grammar! {
    fn digit() -> char { '0'..='9' }
}

fn main() {}
