use kanren::prelude::*;

#[derive(Logic)]
struct Host(u8, #[logic(atom)] std::net::IpAddr);

defrel! {
    fn before(a: Host, b: Host) {
        a < b
    }
}

fn main() {}
