//! Search nodes and strategies, with the examples of Hanus and Steiner (1998).

use super::*;
use kanren::lists::{lengtho, permutationo};
use kanren::{Error, Outcome, View};

defrel! {
    fn f(x: char) -> char {
        matche!(x { 'a' => 'c', 'b' => 'd' })
    }

    fn dycko(path: Vec<char>) {
        conde!(
            path == [],
            fresh!(|inner, rest| { appendo(['(', ..inner], [')', ..rest], path); dycko(inner); dycko(rest) }),
        )
    }

    /// Depth-first search never comes back from the first clause.
    fn from_the_left(n: Nat) {
        conde!(fresh!(|m| { n == Nat::S(m); from_the_left(m) }), n == Nat::Z)
    }
}

fn outcome<T: Logic>(query: Query<'_, T>) -> String {
    match query.into_node().unwrap().expand().unwrap() {
        Outcome::Failed => "failed".into(),
        Outcome::Solved(answer) => format!("solved {answer}"),
        Outcome::Split(nodes) => nodes
            .iter()
            .fold("split".into(), |all, node| format!("{all} {}", node.partial().unwrap())),
    }
}

#[test]
fn a_node_fails_is_solved_or_splits() {
    assert_eq!(
        outcome(run!(|x: i32| {
            x == 1;
            membero(x, [2])
        })),
        "failed"
    );
    assert_eq!(outcome(run!(|x| [x] == [0])), "solved 0");
    assert_eq!(outcome(run!(|x, y| f(x) == y)), "split ('a', 'c') ('b', 'd')");
    // The clause that clashes at once is no alternative.
    assert_eq!(outcome(run!(|x| f(x) == 'd')), "solved 'b'");
}

#[test]
fn a_node_can_be_expanded_again_and_rebuilt_from_its_path() {
    let query = || run!(|p| permutationo([1, 2, 3], p));
    let root = query().into_node().unwrap();
    for _ in 0..2 {
        let Outcome::Split(nodes) = root.clone().expand().unwrap() else { panic!("no split") };
        assert_eq!(nodes[0].path(), [0]);
    }
    assert_eq!(query().within(&[0]).depth_first().to_vec(), Ok(vec![vec![1, 2, 3], vec![1, 3, 2]]));
    assert!(matches!(query().within(&[9]).to_vec(), Err(Error::NoSuchNode { .. })));
}

#[test]
fn all_once_and_the_last_element() {
    assert_eq!(run!(|l| appendo(l, [1], [0, 1])).depth_first().to_vec(), Ok(vec![vec![0]]));
    assert_eq!(run!(|l| once!(appendo(l, [1], [0, 1]))).to_vec(), Ok(vec![vec![0]]));
    assert_eq!(printed(run!(|all| all == findall!(|e| appendo(_, [e], [3, 4, 5])))), ["[5]"]);
}

#[test]
fn dyck_paths_are_counted_by_the_catalan_numbers() {
    let counts = (0..6usize).map(|pairs| {
        run!(|path| {
            lengtho(path, { 2 * pairs });
            dycko(path)
        })
        .count()
    });
    assert_eq!(counts.collect::<Vec<_>>(), [1, 1, 2, 5, 14, 42]);
}

#[test]
fn complete_strategies_answer_where_depth_first_cannot() {
    let query = || run!(2, |n| from_the_left(n)).max_steps(10_000);
    assert!(matches!(query().depth_first().to_vec(), Err(Error::StepLimit { .. })));
    for query in
        [query(), query().breadth_first(), query().iterative_deepening(), query().best_first(|_| 0)]
    {
        assert_eq!(printed(query), ["Nat::Z", "Nat::S(Nat::Z)"]);
    }
}

#[test]
fn every_strategy_stops_at_a_limit_and_loses_nothing() {
    type Strategy = fn(Query<'_, Vec<i32>>) -> Query<'_, Vec<i32>>;
    let strategies: [Strategy; 5] = [
        |query| query.depth_first(),
        |query| query.breadth_first(),
        |query| query.iterative_deepening(),
        |query| query.depth_bounded(99),
        |query| query.best_first(|answer| answer.to_string()),
    ];
    for strategy in strategies {
        let start = || strategy(run!(|p| permutationo([1, 2, 3, 4], p)));
        let mut query = start().max_steps(0);
        let mut found = Vec::new();
        let mut limit = 0;
        while let Some(item) = query.next() {
            match item {
                Ok(answer) => found.push(answer.to_string()),
                Err(_) => {
                    limit += 7;
                    query = query.max_steps(limit);
                }
            }
        }
        assert!(limit > 70);
        assert_eq!(found, printed(start()));
    }
}

#[test]
fn a_depth_bound_says_whether_it_cut_anything() {
    let mut query = run!(|n| nato(n)).depth_bounded(2);
    let items: Vec<_> = query.by_ref().map(|item| item.map(|answer| answer.to_string())).collect();
    assert!(
        matches!(items[..], [Ok(_), Ok(_), Err(Error::DepthLimit { limit: 2, .. })]),
        "{items:?}"
    );
    assert_eq!(
        query.depth_bounded(3).next().unwrap().unwrap().to_string(),
        "Nat::S(Nat::S(Nat::Z))"
    );
    assert_eq!(run!(|x| membero(x, [1, 2])).depth_bounded(2).to_vec(), Ok(vec![1, 2]));
}

#[test]
fn branch_and_bound_gives_ever_better_answers() {
    let query = || run!(|x| membero(x, [5, 7, 3, 9, 4, 1, 2]));
    let least = query().minimising(|x| x.value().unwrap_or(i32::MIN));
    assert_eq!(least.to_vec(), Ok(vec![5, 3, 1]));
    let greatest = query().maximising(|x| x.value().unwrap_or(i32::MAX));
    assert_eq!(greatest.to_vec(), Ok(vec![5, 7, 9]));
    // The bound ends a search that has no end of its own.
    let shallowest = run!(|n| nato(n))
        .minimising(|n| !matches!(n.term().view(), View::Unknown(_)) && n.value() != Ok(Nat::Z));
    assert_eq!(shallowest.to_vec(), Ok(vec![Nat::Z]));
}

#[test]
fn a_strategy_cannot_change_once_the_search_has_begun() {
    let mut query = run!(|n| nato(n));
    query.next();
    assert_eq!(query.depth_first().next(), Some(Err(Error::AlreadyStarted)));
}

#[test]
fn the_top_level_asks_after_each_answer() {
    let screen = |typed: &str| {
        let mut screen = Vec::new();
        run!(|x| membero(x, [1, 2])).interact(typed.as_bytes(), &mut screen).unwrap();
        String::from_utf8(screen).unwrap()
    };
    assert_eq!(screen(";\n;\n"), "1 ? 2 ? no\n");
    assert_eq!(screen("\n"), "1 ? yes\n");
}
