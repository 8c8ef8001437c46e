use kanren::Error;
use kanren::goal::fail_with;
use kanren::nominal::{Name, bind};
use kanren::prelude::*;
use kanren::unknowns::{Fillers, copyo, unknownso};

fn printed<T: Logic>(query: Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}

#[derive(Logic, Debug, PartialEq)]
enum Tree {
    Hole(usize),
    Fork(Box<Tree>, Box<Tree>),
}

#[test]
fn a_copy_has_new_unknowns_but_for_those_that_are_kept() {
    let copies = run!(|a: u8, b, copy| copyo([a, b, a, 7], Some(b), copy));
    assert_eq!(printed(copies), ["(_0, _1, [_2, _1, _2, 7])"]);
    assert_eq!(
        printed(
            run!(|a: u8, copy| {
                copyo(a, (), copy);
                a == 1
            })
            .reordering()
        ),
        ["(1, _0)"]
    );
}

#[test]
fn a_copy_has_the_constraints_of_its_original() {
    let differing = run!(|a: String, b, copy| {
        a != b;
        a != "x";
        copyo(a, b, copy);
        a == "y"
    });
    assert_eq!(printed(differing), [r#"("y", _0, _1) where _0 != _1, _0 != "y", _1 != "x""#]);
    let ordered = run!(|a: u8, b, copy| { a in 0..=2; b in 1..=2; a < b; copyo(a, b, copy) });
    assert_eq!(ordered.to_vec(), Ok(vec![(0, 1, 0), (0, 2, 0), (0, 2, 1), (1, 2, 0), (1, 2, 1)]));
    let doubled = run!(
        |copy| fresh!(|a: i32, half| { half in 0..=2; a == 2 * half; copyo(a, (), copy); a == 0 })
    );
    assert_eq!(doubled.to_vec(), Ok(vec![0, 2, 4]));
    let waiting = run!(|a: u8, copy| {
        predicate!(|a| a > 3);
        copyo(a, (), copy)
    });
    assert!(matches!(waiting.holds(), Err(Error::Uncopyable { goal: "predicate!", .. })));
}

#[test]
fn a_copy_keeps_the_sharing_of_a_deep_term() {
    defrel! {
        fn doubled(times: u32, tree: Tree) -> Tree {
            conde!({ times == 0; tree }, { times > 0; doubled(times - 1, Tree::Fork(tree, tree)) })
        }
    }
    let unknowns = run!(|all: Vec<Tree>| fresh!(|_leaf, tree| {
        tree == doubled(20_000, _leaf);
        unknownso((tree, copyo(tree, ())), all)
    }));
    assert_eq!(printed(unknowns), ["[_0, _1]"]);
}

#[test]
fn unknowns_are_listed_by_type_and_after_lazy_calls() {
    defrel! { #[lazy] fn wrapped(n: u8) -> Option<u8> { Some(n) } }
    let listed =
        run!(|a: u8, flag: bool, b: u8, all: Vec<u8>| unknownso((b, flag, wrapped(a), b), all));
    assert_eq!(printed(listed), ["(_0, _1, _2, [_2, _0])"]);
}

#[test]
fn filled_answers_satisfy_their_constraints() {
    let holes = || Fillers::new().with(Tree::Hole).with_default::<i64>();
    let pairs = run!(|a, b, c| {
        b != Tree::Hole(1);
        c == Tree::Fork(a, b)
    });
    let (a, b, c) = pairs.filling(holes()).first().unwrap().unwrap();
    assert_eq!((&a, &b), (&Tree::Hole(0), &Tree::Hole(3)));
    assert_eq!(c, Tree::Fork(a.into(), b.into()));

    let numbers =
        run!(|a: i64, b, _free: i64, small: i64| { 5_000 < a; a + 7 < b; small in 1..=2 });
    let rows = numbers.reordering().filling(holes()).to_vec().unwrap();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| (row.2, row.3))), [(0, 1), (0, 2)]);
    assert!(rows.iter().all(|&(a, b, ..)| 5_000 < a && a + 7 < b));

    let mut rng = fastrand::Rng::with_seed(1);
    let random = Fillers::new().with(move |_| rng.bool());
    let flags = run!(|a: bool, b, c| {
        a != b;
        b != c
    })
    .filling(random)
    .to_vec()
    .unwrap();
    assert!(matches!(flags[..], [(a, b, c)] if a != b && b != c));
}

#[test]
fn an_unknown_that_no_filler_suits_is_an_error() {
    let refused = run!(|text: String| text != "").filling(Fillers::new().with_default::<String>());
    assert!(matches!(refused.first(), Err(Error::NotGround { .. })));
    assert!(matches!(
        run!(|_a: char| {}).filling(Fillers::new()).first(),
        Err(Error::NotGround { .. })
    ));
}

#[test]
fn the_failure_that_came_furthest_is_given_under_each_strategy() {
    let query = || {
        run!(|_n: u8| conde!(
            fail_with(3, Tree::Hole(3)),
            fail_with(9, Tree::Fork(_, Tree::Hole(9))),
            fail_with(20, 'x'),
            fail_with(5, Tree::Hole(5)),
        ))
        .filling(Fillers::new().with(Tree::Hole))
    };
    for query in [query(), query().depth_first(), query().reordering(), query().breadth_first()] {
        let furthest = Tree::Fork(Tree::Hole(0).into(), Tree::Hole(9).into());
        assert_eq!(query.first_or(), Ok(Err(Some(furthest))));
    }
    assert_eq!(query().first_or::<bool>(), Ok(Err(None)));
    assert_eq!(run!(|n: u8| conde!(fail_with(1, 'x'), n == 2)).first_or::<char>(), Ok(Ok(2)));
}

#[test]
fn a_random_search_leaves_to_fillers_only_what_it_cannot_draw() {
    let fillers = || Fillers::new().with(|n| Name::new(&format!("n{n}"))).with(Tree::Hole);
    let tree = run!(|_tree: Tree| {}).filling(fillers()).random(1, 3..=3).first();
    assert!(matches!(tree, Ok(Some(Tree::Fork(..)))), "{tree:?}");
    let names = run!(|_names: Vec<Name>| {}).random(1, 2..=2).filling(fillers()).first();
    assert_eq!(names, Ok(Some(vec![Name::new("n0"), Name::new("n1")])));
}

#[test]
fn unknowns_under_binders_are_listed_as_they_were_written() {
    let bound = run!(|all: Vec<Name>| fresh!(|x: Name| {
        unknownso((bind("b", bind("a", x)), x), all);
        x == "a"
    }));
    assert_eq!(bound.to_vec(), Ok(vec![vec![Name::new("a")]]));
}
