//! Relations and Rust values as parameters.

use super::*;
use kanren::higher_order::*;

defrel! {
    fn root(square: u32) -> u32 { fresh!(|n| { n * n == square; n }) }
    fn boxed(item: Sexp) -> Sexp { sexp!((box ,item)) }
}

#[test]
fn map_works_on_nested_and_partial_lists() {
    assert_eq!(printed(run!(|q| q == mapo(root, [1, 4, 9]))), ["[1, 2, 3]"]);
    assert_eq!(
        printed(run!(|q| q == mapo(|row| -> Vec<u32> { mapo(root, row) }, [[1, 4, 9], [16, 25]]))),
        ["[[1, 2, 3], [4, 5]]"]
    );
    assert_eq!(printed(run!(|x, y| mapo(root, [1, x, 9]) == [y, 2, 3])), ["(4, 1)"]);
    assert_eq!(printed(run!(|q| q == mapo(boxed, [_, sexp!(a)]))), ["[(box _0), (box a)]"]);
}

#[test]
fn a_closure_sees_the_variables_round_it() {
    assert_eq!(printed(run!(|step| mapo(|n| n + step, [1, 2], [4, 5]))), ["3"]);
    assert_eq!(
        printed(run!(|kept| fresh!(|limit| {
            filtero(|n| n < limit, [1, 5, 2], kept);
            limit == 3
        }))),
        ["[1, 2]"]
    );
}

#[test]
fn a_parameter_may_be_a_plain_rust_value() {
    struct Config {
        limit: usize,
    }
    defrel! {
        fn fits(config: &Config, measure: fn(&str) -> usize, word: String) {
            predicate!(|word| measure(&word) <= config.limit)
        }
    }
    let config = Config { limit: 3 };
    let query = run!(|word| {
        membero(word, ["ant", "beetle"]);
        fits(&config, { |text| text.len() }, word)
    });
    assert_eq!(query.to_vec(), Ok(vec!["ant".to_owned()]));
}

#[test]
fn a_second_order_query_finds_the_relation() {
    defrel! {
        fn transmission(car: String) -> String { car == "Honda"; "Automatic" }
        fn air_conditioning(car: String) -> String { car == "Honda"; "Automatic" }
        fn colour(car: String) -> String { car == "Honda"; "Eternal Blue Pearl" }
    }
    let features = Relations::new()
        .with("transmission", transmission)
        .with("air-conditioning", air_conditioning)
        .with("colour", colour);
    let query = run!(|feature| holdso(&features, feature, ("Honda", "Automatic")));
    assert_eq!(query.to_vec().unwrap(), ["transmission", "air-conditioning"]);
}
