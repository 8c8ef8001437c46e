//! A program whose only dependency is `reexporting.rs`.

#![deny(warnings)]

mod lights {
    use rules::prelude::*;

    #[derive(Logic, Debug, PartialEq)]
    pub struct Light(pub bool);

    defrel! {
        fn lit(light: Light) { conde!(light == Light(true)) }
    }

    pub fn all_lit() -> Vec<Light> {
        run!(|light| lit(light)).to_vec().unwrap()
    }
}

fn main() {
    assert_eq!(lights::all_lit(), [lights::Light(true)]);
    assert_eq!(rules::digits!().count(), 10);
}
