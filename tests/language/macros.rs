//! The macros among the rest of a Rust program.

use crate::{NONE, membero, printed};
use kanren::prelude::*;

#[test]
fn one_variable_twice_means_equal_values() {
    defrel! { fn pairo(a: i32, b: i32) { membero((a, b), [(1, 2), (3, 3)]) } }
    assert_eq!(run!(|x| pairo(x, x)).to_vec().unwrap(), [3]);
    let unequal = (1, 2);
    assert_eq!(printed(run!(|| matche!(unequal { (x, x) => {} }))), NONE);
    assert_eq!(printed(run!(|pair: (i32, i32)| matche!(pair { (x, x) => {} }))), ["(_0, _0)"]);
}

mod library {
    use kanren::prelude::*;

    #[derive(Logic, Debug, PartialEq)]
    pub enum Expr {
        Number(i32),
        Negate(Box<Expr>),
    }

    defrel! {
        /// Named like its type, and defined before the relation that it calls.
        pub fn expr(e: Expr) { matche!(e { Expr::Number(n) => digit(n), Expr::Negate(inner) => expr(inner) }) }

        fn digit(n: i32) { n == 7 }

        #[cfg(any())]
        fn left_out(n: Missing) { missing(n) }
    }
}

#[test]
fn relations_follow_rusts_rules_of_scope() {
    assert_eq!(
        printed(run!(2, |e| library::expr(e))),
        ["Expr::Number(7)", "Expr::Negate(Expr::Number(7))"]
    );

    #[derive(Logic, Debug, PartialEq)]
    struct Local(u8);
    defrel! { fn local(value: Local) { value == Local(1) } }
    assert_eq!(run!(|value| local(value)).to_vec().unwrap(), [Local(1)]);
}

#[test]
fn nothing_is_captured_through_macro_rules() {
    macro_rules! with_x {
        ($($goal:tt)*) => { fresh!(|x| { x == 1; x != 0; $($goal)* }) };
    }
    macro_rules! twice {
        ($goal:expr) => {
            conde!($goal, $goal)
        };
    }
    macro_rules! define {
        ($name:ident, $callee:path, $variable:ident: $of:ty, $value:literal) => {
            defrel! { fn $name($variable: $of) { fresh!(|x| { x == $value; $callee($variable, [x]) }) } }
        };
    }
    define!(minus_five, crate::membero, x: i64, -5);

    assert_eq!(run!(|x: i32| with_x!(x == 2)).to_vec().unwrap(), [2]);
    assert_eq!(run!(|x: i32| twice!(x == 2)).to_vec().unwrap(), [2, 2]);
    assert_eq!(run!(|x| minus_five(x)).to_vec().unwrap(), [-5]);
}

#[test]
fn no_name_is_reserved() {
    defrel! {
        fn step(state: i32, goal: i32, machine: i32, label: i32) {
            fresh!(|word, r#type| { word == state; r#type == goal; (word, r#type) == (machine, label) })
        }
    }
    let (builder, limit) = (1, 2);
    assert_eq!(
        run!(limit, |state, goal| step(state, goal, builder, 2)).to_vec().unwrap(),
        [(1, 2)]
    );
}

#[test]
fn an_inner_variable_hides_an_outer_one_only_inside() {
    let x = 5;
    let query = run!(|y, z| {
        fresh!(|x| {
            x == 1;
            fresh!(|x| membero(x, [2, x]));
            y == x
        });
        z == x
    });
    assert_eq!(query.to_vec().unwrap(), [(1, 5), (1, 5)]);
}

#[test]
fn generics_where_clauses_and_borrowed_text_compile() {
    defrel! {
        fn defaulto<T, const N: usize>(items: Vec<T>, size: usize) where T: Default {
            items == { std::array::from_fn::<T, N, _>(|_| T::default()) };
            size == N
        }
    }
    fn named(name: Term<String>, text: &str) -> impl Goal {
        conde!(name == text, name == "other")
    }
    assert_eq!(run!(|items, n| defaulto::<u8, 2>(items, n)).to_vec().unwrap(), [(vec![0, 0], 2)]);
    let owned = String::from("local");
    let text: &str = &owned;
    assert_eq!(run!(|x: String| membero(x, [text, owned.as_str(), &owned])).count(), 3);
    assert_eq!(Query::new(|x| named(x, text)).to_vec().unwrap(), ["local", "other"]);
}

#[test]
fn relations_take_more_variables_than_a_task_holds() {
    defrel! {
        #[allow(clippy::too_many_arguments)]
        fn rotateo(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, out: Vec<u8>) {
            conde!(
                { a == 0; membero(b, [b]); out == [a, b, c, d, e, f, g, h] },
                { a != 0; rotateo(b, c, d, e, f, g, h, a, out) },
            )
        }
    }
    assert_eq!(
        run!(|out| rotateo(1, 2, 3, 0, 5, 6, 7, 8, out)).to_vec().unwrap(),
        [[0, 5, 6, 7, 8, 1, 2, 3]]
    );
}
