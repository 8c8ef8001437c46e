//! The strategy under which the order of goals does not matter.

use kanren::goal::{any, delay, eq, fresh};
use kanren::higher_order::mapo;
use kanren::lists::{appendo, membero};
use kanren::prelude::*;
use kanren::{Error, cons};

#[derive(Logic, Clone, Debug, PartialEq)]
enum Tree {
    Node(u8, Vec<Tree>),
}

defrel! {
    fn reverse(list: Vec<u32>) -> Vec<u32> {
        matche!(list { [] => [], [x, ..rest] => appendo(reverse(rest), [x]) })
    }

    fn labels(tree: Tree) -> Vec<u8> {
        matche!(tree { Tree::Node(label, children) => [label, ..all_labels(children)] })
    }

    fn all_labels(trees: Vec<Tree>) -> Vec<u8> {
        matche!(trees {
            [] => [],
            [tree, ..others] => appendo(labels(tree), all_labels(others)),
        })
    }

    fn factorial(n: u64, product: u64) {
        conde!(fresh!(|less| { factorial(n - 1, less); product == n * less; n > 0 }), { product == 1; n == 0 })
    }

    fn natural(n: Vec<()>) { conde!(n == [], fresh!(|less| { n == [(), ..less]; natural(less) })) }
    fn count_up(n: u64) { count_up(n + 1) }
    fn choose_for_ever(n: u64) { conde!(choose_for_ever(n + 1), choose_for_ever(n + 2)) }
    fn never() { never() }

    /// It fails, but only after a search.
    fn three_of_two() {
        fresh!(|a, b, c| { a != b; b != c; a != c; membero(a, [1, 2]); membero(b, [1, 2]); membero(c, [1, 2]) })
    }

    fn default_to_one(x: u8) { conda!(x == 1 => {}, _ => {}) }
    fn perhaps_default(x: u8) { conde!(default_to_one(x), x == 3) }

    #[tabled]
    fn fibonacci(n: u32) -> u32 { conde!({ n < 2; n }, { n >= 2; fibonacci(n - 1) + fibonacci(n - 2) }) }

    #[lazy]
    fn ones() -> Vec<u8> { [1, ..ones()] }
}

fn reordered<T: Logic>(query: Query<'_, T>) -> Vec<T> {
    query.reordering().max_steps(5_000_000).to_vec().unwrap()
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

#[test]
fn a_function_runs_backwards_and_ends() {
    assert_eq!(reordered(run!(|list| reverse(list) == [1, 2, 3])), [[3, 2, 1]]);
    assert_eq!(
        reordered(run!(|list| {
            reverse(list) == [1, 2];
            reverse(list) == [1, 3]
        }))
        .len(),
        0
    );
    assert_eq!(reordered(run!(|n| n == count!(|list| reverse(list) == [1, 2]))), [1]);
}

#[test]
fn a_long_computation_takes_steps_in_proportion() {
    let items: Vec<u32> = (0..400).collect();
    let reversed: Vec<u32> = (0..400).rev().collect();
    let steps = 400 * 400;
    assert_eq!(
        run!(|q| q == reverse(items)).reordering().max_steps(steps).to_vec(),
        Ok(vec![reversed])
    );
}

#[test]
fn mutual_recursion_higher_order_relations_and_integers_end() {
    // The ordered trees of five nodes.
    assert_eq!(reordered(run!(|tree| labels(tree) == [1, 2, 3, 4, 5])).len(), 14);
    assert_eq!(reordered(run!(|q| mapo(reverse, q, [[1, 2], [3, 4]]))), [[[2, 1], [4, 3]]]);
    assert_eq!(reordered(run!(|q| factorial(10, q))), [3_628_800]);
    assert_eq!(reordered(run!(|n| factorial(n, 720))), [6]);
}

#[test]
fn goals_built_without_macros_are_reordered_too() {
    fn is_list_of_ones(list: Term<Vec<u8>>) -> BoxedGoal<'static> {
        delay(move || {
            let longer = fresh(move |rest| is_list_of_ones(rest).and(eq(list, cons(1_u8, rest))));
            any([longer, eq(list, Vec::<u8>::new()).boxed()])
        })
    }
    assert_eq!(
        reordered(run!(|q| {
            is_list_of_ones(q);
            membero(q, [[1, 1], [1, 2]])
        })),
        [[1, 1]]
    );
}

#[test]
fn no_goal_starves() {
    assert_eq!(
        reordered(run!(|| {
            never();
            three_of_two()
        })),
        []
    );
    assert_eq!(
        reordered(run!(|| {
            three_of_two();
            count_up(0)
        })),
        []
    );
    assert_eq!(
        reordered(run!(|| {
            choose_for_ever(0);
            three_of_two()
        })),
        []
    );
    assert_eq!(
        reordered(run!(|| {
            natural(_);
            three_of_two();
            natural(_)
        })),
        []
    );
    assert_eq!(
        reordered(run!(|| {
            not!(membero(1, [1, 2]));
            never()
        })),
        []
    );
    assert_eq!(
        reordered(run!(|| {
            one_of!(_, 0_u64..);
            three_of_two()
        })),
        []
    );
}

#[test]
fn no_branch_starves() {
    let query = run!(|x| conde!(never(), choose_for_ever(0), {
        natural([(), ()]);
        x == 1
    }));
    assert_eq!(query.reordering().max_steps(100_000).first(), Ok(Some(1)));
}

#[test]
fn a_join_starts_from_the_look_up_with_the_fewest_rows() {
    let large: &Facts<(u32, u32)> = &(0..10_000).map(|n| (n, n / 2)).collect();
    let small: &Facts<(u32, u32)> = &[(7, 0), (9, 0), (11, 1)].into_iter().collect();
    let query = run!(|a| fresh!(|b, c| {
        large(a, b);
        large(b, c);
        small(c, 0)
    }));
    let found = query.reordering().max_steps(500).to_vec().unwrap();
    assert_eq!(sorted(found), [28, 29, 30, 31, 36, 37, 38, 39]);
}

#[test]
fn goals_that_depend_on_order_see_what_is_written_before_them_and_no_more() {
    macro_rules! agree {
        ($($query:expr;)*) => {$(
            assert_eq!(sorted(reordered($query)), sorted($query.to_vec().unwrap()), "{}", stringify!($query));
        )*};
    }
    agree! {
        run!(|x| { default_to_one(x); x == 2 });
        run!(|x| { membero(x, [2, 3]); default_to_one(x) });
        run!(|x| { perhaps_default(x); membero(x, [1, 2, 3]) });
        run!(|x, y| { mapo(|a, b| perhaps_default(b), [0, 0], [x, y]); x == 2 - y + y; y == 3 });
        run!(|x| { once!(membero(x, [1, 2, 3])); x == 2 });
        run!(|x| { membero(x, [1, 2]); fails!(x == 1) });
        run!(|x| { fails!(x == 1); membero(x, [1, 2]) });
        run!(|x, y| { project!(|x| once!(membero(y, [1, 2]))); membero(x, [5, 6]); membero(y, [2, 1]) });
        run!(|all| all == findall!(|x| fresh!(|y| { membero(x, [1, 2, 3]); membero(y, [x, 4]); y != 9 })));
    }
    assert_eq!(
        reordered(run!(|x| in_order!(membero(x, [3, 2]), membero(x, [1, 0])))),
        [3, 2, 1, 0]
    );
    // The goals on each side are still reordered.
    let query = run!(|a, b| {
        reverse(a) == [1, 2];
        default_to_one(_);
        reverse(b) == a
    });
    assert_eq!(reordered(query), [(vec![2, 1], vec![1, 2])]);
}

#[test]
fn an_order_that_rust_code_hides_is_an_error() {
    fn hidden(depth: usize, x: Term<u8>) -> BoxedGoal<'static> {
        delay(move || if depth == 0 { default_to_one(x).boxed() } else { hidden(depth - 1, x) })
    }
    let deep = |x: Term<u8>| hidden(200, x);
    let error = run!(|x| {
        {
            deep(x)
        };
        x == 2
    })
    .reordering()
    .to_vec()
    .unwrap_err();
    assert!(matches!(error, Error::OutOfOrder { .. }), "{error}");
    assert_eq!(
        reordered(run!(|x| {
            in_order!({ deep(x) });
            x == 2
        })),
        [0_u8; 0]
    );
}

#[test]
fn a_table_is_asked_for_only_once_the_goals_before_it_are_done() {
    assert_eq!(
        sorted(reordered(run!(|f| fresh!(|n| {
            membero(n, [10, 20]);
            f == fibonacci(n)
        })))),
        [55, 6765]
    );
    assert_eq!(
        reordered(run!(|n| {
            membero(n, [5, 6]);
            not!(fibonacci(n) == 8)
        })),
        [5]
    );
}

#[test]
fn a_lazy_call_is_not_demanded_by_a_goal_that_only_watches_it() {
    assert_eq!(reordered(run!(|a, b| appendo([a, b], _, ones()))), [(1, 1)]);
    assert_eq!(
        sorted(reordered(run!(|x| fresh!(|l| {
            conde!(
                {
                    x == 0;
                    l == _
                },
                x == 1
            );
            l == ones()
        })))),
        [0, 1]
    );
}

#[test]
fn a_proof_has_the_shape_of_the_program() {
    let proof = |query: Query<'_, Vec<u32>>| query.why().unwrap().unwrap().1[0].to_string();
    let query = || run!(|list| reverse(list) == [1, 2, 3]);
    assert_eq!(proof(query().reordering()), proof(query()));
}

#[test]
fn programs_with_plain_parameters_are_freed() {
    let digits: &Facts<u8> = &(0..2).collect();
    defrel! {
        fn word(digits: &Facts<u8>, length: u8) { conde!(length == 0, { word(digits, length - 1); digits(_); length > 0 }) }
    }
    let query = run!(|| {
        word(digits, 15);
        three_of_two();
        word(digits, 1)
    });
    assert_eq!(query.reordering().depth_first().max_memory(1 << 20).holds(), Ok(false));
    let all = run!(|_n: u8| word(digits, 14)).reordering().depth_first().max_memory(1 << 20);
    assert_eq!(all.map(Result::unwrap).count(), 1 << 14);
}

#[test]
fn a_limit_suggests_it_only_under_another_strategy() {
    let message = |query: Query<'_, ()>| query.max_steps(5_000).holds().unwrap_err().to_string();
    assert!(message(run!(|| never())).ends_with("try `reordering()`"));
    assert!(message(run!(|| never()).depth_first()).ends_with("try `reordering()`"));
    assert!(!message(run!(|| never()).reordering()).contains("reordering()"));
}

#[test]
fn a_path_leads_to_the_same_node_and_the_goals_below_it_are_reordered() {
    let query = || {
        run!(|x, list| {
            membero(x, [1, 2, 3]);
            reverse(list) == [x, 0]
        })
    };
    let shards = query().shards(3).unwrap();
    assert_eq!(query().reordering().shards(3).unwrap(), shards);
    let found = shards.iter().flat_map(|path| reordered(query().within(path))).collect();
    assert_eq!(sorted(found), [1, 2, 3].map(|x| (x, vec![0, x])));
}

#[test]
fn a_path_through_a_lazy_table_means_the_same_under_reordering() {
    defrel! {
        #[tabled(lazy)]
        fn pair(number: i32, letter: char) {
            membero(number, [2, 0, 1, -1]);
            conde!(letter == 'a', { letter == 'b'; pair(0, 'a') }, letter == 'c')
        }
    }
    let query = || {
        run!(|n, c, last: u8| {
            pair(n, c);
            n <= 0;
            membero(last, [1, 2, 3])
        })
    };
    let mut whole = query().to_vec().unwrap();
    whole.sort_unstable();
    for count in [2, 4, 24] {
        let shard = |path: &Vec<usize>| query().reordering().within(path).to_vec().unwrap();
        let mut parts = Vec::from_iter(query().shards(count).unwrap().iter().flat_map(shard));
        parts.sort_unstable();
        assert_eq!(parts, whole, "{count}");
    }
}
