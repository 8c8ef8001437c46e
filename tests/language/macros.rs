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
    let builder = 1;
    let limit = 2;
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

/// An expression from `macro_rules!` means in our macros what it means in Rust.
#[deny(unused_parens, unused_braces)]
mod fragments {
    use crate::{membero, printed};
    use kanren::prelude::*;

    /// The values of `x` for which the goal holds.
    macro_rules! values {
        (|$x:ident| $($goal:tt)*) => { run!(|$x: i32| { $($goal)* }).to_vec().unwrap() };
    }

    #[test]
    fn an_operation_keeps_its_operands() {
        macro_rules! check {
            ($e:expr) => {{
                assert_eq!(values!(|x| x == { $e * 2 }), [-6]);
                assert_eq!(values!(|x| x == { $e }), [-3]);
                assert_eq!(values!(|x| x == { 1 + $e }), [-2]);
                assert_eq!(values!(|x| x == { let y = $e * 2; y + 1 }), [-5]);
                assert_eq!(values!(|x| x == $e * 2), [-6]);
                assert_eq!(values!(|x| x == $e.abs()), [3]);
                assert_eq!(values!(|x| x == $e as u8 as i32), [253]);
                assert_eq!(values!(|x| x == *&$e), [-3]);
                assert_eq!(values!(|x| x == i32::abs($e * 2).pow(1)), [6]);
                assert_eq!(values!(|x| x in -9..9; predicate!(|x| x == $e * 2)), [-6]);
                assert_eq!(values!(|x| x in -9..9; predicate!(|x| x == $e)), [-3]);
                assert_eq!(values!(|x| fresh!(|y: i32| { y == 2; project!(|y| x == { y * $e }) })), [-6]);
                assert_eq!(values!(|x| one_of!(x, $e * 2..-4)), [-6, -5]);
                assert_eq!(values!(|x| membero({ $e * 2 }, [x])), [-6]);
                assert_eq!(values!(|x| membero($e.abs(), [x])), [3]);
                assert_eq!(values!(|x| membero(x, vec![$e * 2])), [-6]);
                assert_eq!(values!(|x| x == { format!("{}", $e * 2).parse::<i32>().unwrap() }), [-6]);
                assert_eq!(run!($e.unsigned_abs() as usize, |x: u8| one_of!(x, 0..9)).count(), 3);
                assert_eq!(sexp!((,{ i64::from($e * 2) })).to_string(), "(-6)");
                defrel! { fn doubled(x: i32) { x == { $e * "2".parse::<i32>()? } } }
                assert_eq!(values!(|x| doubled(x)), [-6]);
            }};
        }
        check!(1i32 - 4i32);
        check!(-3i32);
    }

    #[test]
    fn fragments_nest() {
        macro_rules! inner {
            ($e:expr) => {
                [values!(|x| x == $e.abs()), values!(|x| x == { 10 - $e })].concat()
            };
        }
        macro_rules! outer {
            ($e:expr) => {
                [inner!($e), inner!($e * 2), inner!(i32::abs($e * 2))].concat()
            };
        }
        assert_eq!(outer!(1i32 - 4i32), [3, 13, 6, 16, 6, 4]);
    }

    #[test]
    fn every_kind_of_expression_stays_whole() {
        struct Holder {
            f: fn(i32) -> i32,
        }
        struct Pair(i32, i32);
        struct Size {
            n: i32,
        }
        macro_rules! check {
            ($cast:expr, $closure:expr, $field:expr, $range:expr, $place:expr, $size:expr) => {
                assert_eq!(values!(|x| x == $cast.pow(2)), [9]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| $cast < x && x < 5)), [4]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| $closure(x) == 3)), [2]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| $field(x) == -2)), [2]);
                assert_eq!(values!(|x| one_of!(x, $range.rev())), [2, 1]);
                assert_eq!(values!(|x| x in $range), [1, 2]);
                assert_eq!(values!(|x| x == $place.1), [2]);
                assert_eq!(values!(|x| x == 1; predicate!(|x| match $size { Size { n } => n == x })), [1]);
            };
        }
        let holder = Holder { f: |n| -n };
        let pair = &Pair(1, 2);
        assert_eq!(pair.0, 1);
        check!(3u8 as i32, |n: i32| n + 1, holder.f, 1..3, *pair, Size { n: 1 });
    }

    #[test]
    fn an_insert_is_the_whole_fragment() {
        macro_rules! check {
            ($call:expr, $sum:expr) => {
                assert_eq!(sexp!((,$call ,$sum b)).to_string(), "(a 3 b)");
            };
        }
        macro_rules! in_goal {
            ($term:expr) => { printed(run!(|x| x == sexp!((,$term b)))) };
        }
        defrel! { fn twice(item: Sexp) -> Sexp { sexp!((,item ,item)) } }
        check!(Sexp::symbol("a"), 1i64 + 2);
        assert_eq!(in_goal!(twice(sexp!(a))), ["((a a) b)"]);
    }

    #[test]
    fn other_fragments_keep_their_meaning() {
        macro_rules! check {
            ($t:ty, $r:ty, $p:pat, $low:literal, $f:path, $s:stmt, $y:ident, $b:block) => {
                assert_eq!(values!(|x| x == 3u8 as $t), [3]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| x as $t < 1)), [0]);
                assert_eq!(values!(|x| x == { size_of::<$r>() as $t / size_of::<usize>() as $t }), [1]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| matches!(x, $p))), [1, 2]);
                assert_eq!(values!(|x| x in 0..9; predicate!(|x| if let y @ $p = x { y > 1 } else { false })), [2]);
                assert_eq!(values!(|x| x in -2..0; predicate!(|x| if let $low..=0 = x { x < 0 } else { false })), [-1]);
                assert_eq!(values!(|x| x == { $f(7) }), [7]);
                assert_eq!(values!(|x| x == { $s $y * 2 }), [10]);
                assert_eq!(values!(|x| x == { if true $b else { 0 } }), [4]);
            };
        }
        check!(std::primitive::i32, &u8, 1 | 2, -1, std::convert::identity<i32>, let y = 5, y, { 4 });
    }
}
