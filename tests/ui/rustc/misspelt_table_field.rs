use kanren::prelude::*;

struct Db {
    ages: Facts<(String, u8)>,
}

defrel! {
    fn example(db: &Db, name: String, age: u8) {
        db.agse(name, age)
    }
}

fn main() {}
