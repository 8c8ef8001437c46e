use kanren::prelude::*;

#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
#[logic(atom, number)]
struct Id(u32);

fn main() {}
