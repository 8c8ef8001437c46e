use kanren::prelude::*;

struct Db {
    ages: Facts<(String, u8)>,
}

defrel! {
    fn example(db: &Db, name: String, age: u8) {
        name == "ann"; age == db.ages("ann")
    }
}

fn main() {}
