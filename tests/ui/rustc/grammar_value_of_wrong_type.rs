kanren::grammar! {
    type Token = char;

    fn digit() -> char { '0'..='9' }

    fn number() -> u32 { digit() }
}

fn main() {}
