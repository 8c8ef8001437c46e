use kanren::prelude::*;

struct Db {
    ages: Facts<(String, u8)>,
}

defrel! {
    fn example(db: &Db, name: String, age: u8) {
        age == 3; db.ages(name, name)
    }
}

fn main() {}
