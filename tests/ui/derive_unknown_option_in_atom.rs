use kanren::prelude::*;

#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
#[logic(atom)]
enum Id {
    #[logic(rename = "n")]
    Number(#[logic(hide)] u32),
}

fn main() {}
