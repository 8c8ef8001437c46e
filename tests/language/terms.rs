//! Every form of term, and every logic type.

use crate::{NONE, Nat, appendo, membero, printed};
use kanren::prelude::*;
use std::net::Ipv4Addr;
use std::rc::Rc;
use std::sync::Arc;

fn round_trip<T: Logic + PartialEq + std::fmt::Debug>(value: T, shown: &str) {
    assert_eq!(run!(|x: T| x == value).to_vec().unwrap().first(), Some(&value));
    let answer = run!(|x: T| x == value).next().unwrap().unwrap();
    assert_eq!((answer.to_string().as_str(), answer.value().unwrap()), (shown, value));
}

#[test]
fn scalars_come_back_as_they_went_in() {
    macro_rules! extremes {
        ($($integer:ty)*) => {$(
            for value in [<$integer>::MIN, 0, 1, <$integer>::MAX] {
                round_trip(value, &value.to_string());
            }
        )*};
    }
    extremes!(i8 u8 i16 u16 i32 u32 i64 u64 i128 u128 isize usize);
    for value in [(1_i64 << 61) - 1, 1 << 61, -(1 << 61), 1 - (1 << 61)] {
        round_trip(value, &value.to_string());
    }
    round_trip(0.1_f32, "0.1");
    round_trip(-2.5e300_f64, "-2.5e300");
    round_trip('\n', r"'\n'");
    round_trip((true, (), Symbol::new("name")), r#"(true, (), "name")"#);
    for text in ["", "seven..", "eight...", "naïve ☃ \"quoted\"\0", &"long ☃".repeat(40_000)] {
        round_trip(text.to_owned(), &format!("{text:?}"));
    }
}

#[test]
fn literals_equal_the_values_that_they_spell() {
    let values =
        (u128::MAX, -2.5, 'c', true, "a longer text".to_owned(), Symbol::new("s"), -7, b'x');
    let query = run!(|| values
        == (
            0xffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff,
            -2.5,
            'c',
            true,
            "a longer text",
            "s",
            -7,
            b'x'
        ));
    assert!(query.holds().unwrap());
}

#[test]
fn floats_unify_by_their_bits_and_all_nans_are_one() {
    assert!(run!(|| f64::NAN == { -f64::NAN }).holds().unwrap());
    assert!(!run!(|| 0.0 == -0.0).holds().unwrap());
}

#[test]
fn containers_nest() {
    round_trip(
        vec![Some((1, vec![Ok::<_, char>(2_u8), Err('e')])), None],
        "[Some((1, [Ok(2), Err('e')])), None]",
    );
    round_trip((1,), "(1,)");
}

#[test]
fn types_are_inferred_from_the_inside_out() {
    assert_eq!(run!(|x| x == Some(1)).to_vec().unwrap(), [Some(1)]);
    assert_eq!(
        printed(run!(|x| x == Tree::Node(_, 'a', Tree::Leaf))),
        ["Tree::Node(_0, 'a', Tree::Leaf)"]
    );
}

#[derive(Logic, Debug, PartialEq)]
enum Tree<T> {
    Leaf,
    Node(Box<Tree<T>>, T, Rc<Self>),
}

#[derive(Logic, Debug, PartialEq)]
struct Point {
    x: i32,
    y: i32,
    r#type: Unit,
}

#[derive(Logic, Debug, PartialEq)]
struct Unit;

type Link = Option<Box<Statement>>;

#[derive(Logic, Debug, PartialEq)]
enum Expr {
    Block { statements: Vec<Arc<Statement>> },
    Empty(),
    Nothing {},
}

#[derive(Logic, Debug, PartialEq)]
struct Statement(Expr, Link);

#[test]
fn derived_types_come_back_as_they_went_in() {
    let leaf = || Tree::Leaf;
    round_trip(
        Tree::Node(Box::new(leaf()), 1, Rc::new(leaf())),
        "Tree::Node(Tree::Leaf, 1, Tree::Leaf)",
    );
    round_trip(Point { x: 1, y: 2, r#type: Unit }, "Point { x: 1, y: 2, type: Unit }");
    let inner = Statement(Expr::Empty(), Some(Box::new(Statement(Expr::Nothing {}, None))));
    round_trip(
        Expr::Block { statements: vec![Arc::new(inner)] },
        "Expr::Block { statements: [Statement(Expr::Empty(), Some(Statement(Expr::Nothing {}, None)))] }",
    );
}

#[test]
fn named_fields_match_in_any_order_and_may_be_left_out() {
    type Alias = Point;
    let query = run!(|p, x| {
        p == Point { y: 0, x, .. };
        p == Alias { x: 3, .. }
    });
    assert_eq!(printed(query), ["(Point { x: 3, y: 0, type: _0 }, 3)"]);
    assert_eq!(
        printed(run!(|p| {
            p == Point { x: 1, .. };
            p == Point { x: 2, .. }
        })),
        NONE
    );
}

#[test]
fn pointers_are_invisible_even_behind_an_alias() {
    let query = run!(|s| s == Statement(Expr::Empty(), Some(Statement(Expr::Nothing {}, _))));
    assert_eq!(printed(query), ["Statement(Expr::Empty(), Some(Statement(Expr::Nothing {}, _0)))"]);
    assert_eq!(printed(run!(|e| membero(e, [Expr::Empty(), Expr::Nothing {}]))).len(), 2);
    assert_eq!(printed(run!(|| Expr::Empty() == Expr::Nothing {})), NONE);
}

#[test]
fn variants_can_be_imported() {
    use Nat::{S, Z};
    assert_eq!(run!(|n| S(n) == S(S(Z))).to_vec().unwrap(), [S(Box::new(Z))]);
}

#[test]
fn atoms_unify_by_their_own_equality() {
    #[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
    #[logic(atom)]
    struct Tags(std::collections::BTreeSet<char>);

    #[derive(Logic, Debug, PartialEq)]
    struct Host(#[logic(atom)] Ipv4Addr, Tags);

    let tags = Tags(['a'].into());
    let home = Atom(Ipv4Addr::LOCALHOST);
    round_trip(Host(home.0, tags.clone()), "Host(127.0.0.1, Tags({'a'}))");
    let hosts = [Host(Ipv4Addr::BROADCAST, Tags([].into())), Host(home.0, tags.clone())];
    assert_eq!(run!(|found| membero(Host(home, found), hosts)).to_vec().unwrap(), [tags]);
}

#[test]
fn rust_values_are_read_by_reference() {
    struct Config {
        limit: i32,
    }
    const MAX: i32 = 9;
    let config = Config { limit: 4 };
    let items = vec![1, 2];
    let names = vec!["a", "b"];
    let query =
        run!(|x| appendo(items, [config.limit, MAX, items[0], { items.len() as i32 * 10 }], x));
    assert_eq!(query.first().unwrap().unwrap(), [1, 2, 4, 9, 1, 20]);
    assert_eq!(run!(|x| appendo(&items[1..], vec![3], x)).first().unwrap().unwrap(), [2, 3]);
    assert_eq!(run!(|x: String| membero(x, names)).to_vec().unwrap(), names);
    assert_eq!(run!(|x: Symbol| membero(x, names)).to_vec().unwrap(), names);
}

#[test]
fn a_query_does_not_borrow_its_values() {
    fn splits(size: i32) -> Query<'static, (Vec<i32>, Vec<i32>)> {
        let items: Vec<i32> = (0..size).collect();
        run!(|front, back| appendo(front, back, items))
    }
    assert_eq!(splits(3).count(), 4);
}

#[test]
fn rust_code_can_arrange_terms() {
    assert_eq!(printed(run!(|a: i32, all| all == { vec![a; 3] })), ["(_0, [_0, _0, _0])"]);
}

#[test]
fn long_literal_lists_unify() {
    let query = run!(|x, rest| {
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, x, ..rest] == [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]
    });
    assert_eq!(query.to_vec().unwrap(), [(10, vec![11])]);
}
