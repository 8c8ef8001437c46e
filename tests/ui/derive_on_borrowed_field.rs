use kanren::prelude::*;

#[derive(Logic)]
struct Person<'a> {
    name: &'a str,
}

fn main() {
    let _ = run!(|person| person == Person { name: _ });
}
