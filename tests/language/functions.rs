//! Functions, with the results of Boley's lecture notes on Relfun.

use super::*;
use kanren::lists::same_lengtho;

#[expect(dead_code, reason = "its `main` is not run")]
#[path = "../../examples/antonyms.rs"]
mod antonyms;
#[expect(dead_code, reason = "its `main` is not run")]
#[path = "../../examples/serialise.rs"]
mod serialise;

fn nat(n: usize) -> Nat {
    (0..n).fold(Nat::Z, |inner, _| Nat::S(Box::new(inner)))
}

fn names<T: Logic>(query: Query<'_, T>) -> String {
    printed(query.depth_first()).join(" ").replace('"', "")
}

#[test]
#[expect(deprecated, reason = "the macros can see that two of these fail")]
fn the_unification_tables() {
    let unified = |left: Sexp, right: Sexp| run!(|| left == right).holds().unwrap();
    assert!(unified(sexp!(peter), sexp!(peter)) && unified(sexp!(-276.0131), sexp!(-276.0131)));
    assert!(unified(sexp!("peter miller"), sexp!("peter miller")));
    for (left, right) in [
        (sexp!(john), sexp!(mary)),
        (sexp!(9), sexp!(42)),
        (sexp!("u"), sexp!(u)),
        (sexp!(c), sexp!((c))),
    ] {
        assert!(!unified(left, right));
    }
    assert!(!unified(sexp!((rs 1)), sexp!((rs 2))) && !unified(sexp!((rs 1)), sexp!((jk 1))));
    assert_eq!(
        names(run!(|x, y| {
            x == sexp!(u);
            sexp!((rs 1)) == y
        })),
        "(u, (rs 1))"
    );
    assert_eq!(
        names(run!(|x: Sexp, y| {
            x == y;
            y == x
        })),
        "(_0, _0)"
    );
    assert_eq!(names(run!(|x, y| sexp!((trio 1 ,x ,y)) == sexp!((trio 1 u i)))), "(u, i)");
    assert_eq!(names(run!(|x| sexp!((trio 1 ,x ,x)) == sexp!((trio 1 u i)))), "");
    assert_eq!(names(run!(|| sexp!((trio 1 ,_ ,_)) == sexp!((trio 1 u i)))), "()");
    assert_eq!(names(run!(|x, rest| sexp!((,x . ,rest)) == sexp!((a b c)))), "(a, (b c))");
    assert_eq!(names(run!(|x| sexp!(((suc ,_) (suc 0) (suc 1))) == sexp!((,x ,x ,x)))), "");

    defrel! {
        fn address(x: Sexp) {
            sexp!((addr john (loc ny ny))) == sexp!((addr john (loc ,x ,x)))
        }
    }
    assert_eq!(names(run!(|x| address(x))), "ny");
    assert_eq!(
        names(run!(|y| fresh!(|x| {
            x == y;
            address(x)
        }))),
        "ny"
    );
    assert_eq!(
        names(run!(|x| fresh!(|y, z| {
            x == y;
            y == z;
            z == sexp!(sf);
            address(x)
        }))),
        ""
    );
}

#[test]
fn antonyms_and_translations() {
    assert_eq!(names(run!(|mot| mot == antonyms::french_antonym("noir"))), "blanc");
    assert_eq!(names(run!(|mot| antonyms::french_antonym(mot) == "blanc")), "noir");
    assert_eq!(names(run!(|word| word == antonyms::bitranslate("pain"))), "douleur bread");
}

#[test]
fn discount_in_three_styles() {
    defrel! {
        fn spending(customer: String, period: String) -> String {
            customer == "Peter Miller"; period == "previous year"; "min 5000 euro"
        }
        fn premium(customer: String) { spending(customer, "previous year") == "min 5000 euro" }
        fn regular(product: String) { product == "Honda" }
        fn logical(customer: String, product: String, rebate: String) {
            premium(customer); regular(product); rebate == "5.0 percent"
        }
        fn mixed(customer: String, product: String) -> String { premium(customer); regular(product); "5.0 percent" }

        fn is_premium(customer: String) -> bool { premium(customer); true }
        fn is_regular(product: String) -> bool { regular(product); true }
        fn functional(customer: String, product: String) -> String {
            matche!((is_premium(customer), is_regular(product)) { (true, true) => "5.0 percent" })
        }
    }
    assert_eq!(names(run!(|rebate| logical("Peter Miller", "Honda", rebate))), "5.0 percent");
    assert_eq!(names(run!(|rebate| rebate == functional("Peter Miller", "Honda"))), "5.0 percent");
    assert_eq!(names(run!(|who, what| mixed(who, what) == "5.0 percent")), "(Peter Miller, Honda)");
    assert_eq!(names(run!(|rebate| rebate == mixed("Peter Miller", "Porsche"))), "");
}

#[test]
fn one_function_gives_lengths_shapes_and_matrices() {
    defrel! {
        fn shalen(list: Vec<char>) -> Nat {
            matche!(list { [] => Nat::Z, [_, ..rest] => Nat::S(shalen(rest)) })
        }
        fn matrix(row: Vec<char>) -> Vec<Vec<char>> { shalen(row) == { nat(3) }; [row, row] }
    }
    assert_eq!(run!(|n| n == shalen(['a', 'b', 'c'])).to_vec(), Ok(vec![nat(3)]));
    assert_eq!(names(run!(|list| shalen(list) == { nat(3) })), "[_0, _1, _2]");
    assert_eq!(names(run!(|m| m == matrix(_))), "[[_0, _1, _2], [_0, _1, _2]]");
    assert_eq!(
        names(run!(|m| fresh!(|c| m == matrix([c, c, ..])))),
        "[[_0, _0, _1], [_0, _0, _1]]"
    );
    assert_eq!(
        names(run!(|m| fresh!(|d| m == matrix([d, _, d, ..])))),
        "[[_0, _1, _0], [_0, _1, _0]]"
    );
    let both = run!(|m| fresh!(|c, d| {
        m == matrix([c, c, ..]);
        m == matrix([d, _, d, ..])
    }));
    assert_eq!(names(both), "[[_0, _0, _0], [_0, _0, _0]]");
    assert_eq!(names(run!(|list: Vec<char>| same_lengtho(['a', 'b'], list))), "[_0, _1]");
}

defrel! {
    fn add(m: Nat, n: Nat) -> Nat {
        matche!(m { Nat::Z => n, Nat::S(less) => Nat::S(add(less, n)) })
    }
}

#[test]
fn a_sum_splits_and_the_search_ends() {
    let seven = nat(7);
    let splits: Vec<_> = (0..=7).map(|m| (nat(m), nat(7 - m))).collect();
    assert_eq!(run!(|x, y| add(x, y) == seven).to_vec(), Ok(splits));
    assert_eq!(
        run!(|x| x == add(add({ nat(1) }, { nat(2) }), { nat(4) })).to_vec(),
        Ok(vec![seven])
    );
}

#[test]
fn a_function_takes_the_steps_of_the_relation_written_by_hand() {
    defrel! {
        fn addo(m: Nat, n: Nat, sum: Nat) {
            matche!((m, sum) { (Nat::Z, {n}) => {}, (Nat::S(less), Nat::S(rest)) => addo(less, n, rest) })
        }
    }
    let steps = |mut query: Query<'_, (Nat, Nat)>| (query.by_ref().count(), query.steps());
    assert_eq!(
        steps(run!(|x, y| add(x, y) == { nat(20) })),
        steps(run!(|x, y| addo(x, y, { nat(20) })))
    );
}

#[test]
fn compound_interest_and_the_even_numbers() {
    defrel! {
        fn compound(years: u32, interest: f64, capital: f64) -> f64 {
            conda!(years == 0 => capital, _ => compound(years - 1, interest, capital + capital * interest))
        }
        fn even() -> u32 { conde!(0, even() + 2) }
    }
    assert_eq!(run!(|total| total == compound(3, 0.1, 100.0)).to_vec(), Ok(vec![133.1]));
    assert_eq!(run!(4, |n| n == even()).to_vec(), Ok(vec![0, 2, 4, 6]));
}

#[test]
fn quicksort_takes_a_comparison_and_serialises() {
    use serialise::{quicksort, serialise};
    assert_eq!(
        names(run!(|sorted| sorted == quicksort(|a, b| a > b, [3, 1, 4, 2]))),
        "[4, 3, 2, 1]"
    );
    let ranks =
        |word: &str| names(run!(|ranks| ranks == serialise({ Vec::from_iter(word.chars()) })));
    assert_eq!(ranks("dallas"), "[2, 1, 3, 3, 1, 4]");
    assert_eq!(ranks("dallastexasusa"), "[2, 1, 4, 4, 1, 5, 6, 3, 8, 1, 5, 7, 5, 1]");
}

defrel! {
    fn offer(product: Symbol, quantity: u32) -> Symbol {
        matche!((product, quantity) {
            ("desk", 10) | ("chair", 20) => "furniffice",
            ("desk", 15) | ("chair", 20) => "moebureau",
        })
    }

    fn contact(merchant: Symbol) -> Symbol {
        matche!(merchant { "furniffice" => conde!("roberts", "sniders", "tellers"), "moebureau" => "leblanc" })
    }

    fn site(merchant: Symbol) -> Symbol {
        matche!(merchant { "furniffice" => conde!("fredericton", "moncton"), "moebureau" => "moncton" })
    }

    fn pair<T>(first: T, second: T) -> Vec<T> { [first, second] }

    fn trigger(product: Symbol) -> Symbol {
        matche!(product { "pretzel" => "beer", "beer" => "wine", "wine" => "pickle" })
    }

    fn incite(product: Symbol) -> Symbol { conde!(trigger(product), incite(trigger(product))) }
}

#[test]
fn nested_calls_join() {
    assert_eq!(names(run!(|who| who == contact(offer("desk", 15)))), "leblanc");
    assert_eq!(
        names(run!(|who| who == contact(offer("chair", 20)))),
        "roberts sniders tellers leblanc"
    );
    assert_eq!(names(run!(|n| site(offer("desk", n)) == "moncton")), "10 15");
    assert_eq!(names(run!(|n| site(offer("chair", n)) == "fredericton")), "20");
    assert_eq!(
        names(run!(|a, b| {
            site(a) == site(b);
            a < b
        })),
        "(furniffice, moebureau)"
    );
    assert_eq!(names(run!(|next| next == incite("pretzel"))), "beer wine pickle");
}

#[test]
fn a_value_that_is_named_once_is_chosen_once() {
    assert_eq!(run!(|p| p == pair(offer("chair", 20), offer("chair", 20))).count(), 4);
    assert_eq!(
        run!(|p| fresh!(|o| {
            o == offer("chair", 20);
            p == pair(o, o)
        }))
        .count(),
        2
    );
    assert_eq!(
        run!(|p| p == pair(site(offer("chair", 20)), contact(offer("chair", 20)))).count(),
        12
    );
    assert_eq!(
        run!(|p| fresh!(|o| {
            o == offer("chair", 20);
            p == pair(site(o), contact(o))
        }))
        .count(),
        7
    );
}
