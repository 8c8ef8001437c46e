use kanren::prelude::*;

fn is_first<T>(item: Term<T>) -> impl Goal {
    goal!([item] != [])
}

fn main() {}
