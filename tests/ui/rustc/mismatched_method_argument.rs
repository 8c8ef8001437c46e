use kanren::prelude::*;

struct Db {
    ages: Facts<(String, u8)>,
}

impl Db {
    defrel! {
        fn adult(&self, name: String) { self.ages(name, 18) }
    }
}

defrel! {
    fn example(db: &Db, name: String, age: u8) {
        name == "ann"; age == 3; db.adult(age)
    }
}

fn main() {}
