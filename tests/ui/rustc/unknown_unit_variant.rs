use kanren::prelude::*;

#[derive(Logic)]
enum Light {
    Red,
    Green,
}

defrel! {
    fn example(light: Light) {
        conde!(light == Light::Red, light == Light::Gren)
    }
}

fn main() {}
