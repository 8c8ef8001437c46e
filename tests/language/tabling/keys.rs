//! What the key of a table costs.

use super::*;

defrel! {
    #[tabled]
    fn length(items: Vec<u32>) -> u32 { matche!(items { [] => 0, [_, ..rest] => 1 + length(rest) }) }

    #[tabled]
    fn last(items: Vec<u32>) -> Vec<u32> { matche!(items { [_] => items, [_, x, ..rest] => last([x, ..rest]) }) }

    fn each_suffix(items: Vec<u32>) {
        matche!(items { [] => {}, [_, ..rest] => { length(items) > 0; each_suffix(rest) } })
    }
}

#[test]
fn the_suffixes_of_a_list_take_linear_memory() {
    let items = Vec::from_iter(0..20_000);
    let limit = 2000 * items.len();
    assert_eq!(run!(|n| length(items, n)).max_memory(limit).to_vec(), Ok(vec![20_000]));
    assert_eq!(run!(|end| last(items, end)).max_memory(limit).to_vec(), Ok(vec![vec![19_999]]));
    assert_eq!(run!(|| each_suffix(items)).max_memory(limit).holds(), Ok(true));
}

#[test]
fn a_list_is_another_key_after_backtracking() {
    let front = Vec::from_iter(0..100);
    for strategy in 0..STRATEGIES {
        let query = run!(|end| fresh!(|items, back| {
            appendo(front, back, items);
            conde!(back == [1], back == [2, 3], back == [4]);
            last(items, end)
        }));
        assert_eq!(sorted(with_strategy(query, strategy)), [[1], [3], [4]]);
    }
}

#[test]
fn a_term_that_shares_its_parts_is_a_small_key() {
    defrel! {
        fn doubled(times: u8, tree: Sexp) {
            conde!({ times == 0; tree == sexp!(()) }, fresh!(|half| { 0 < times; tree == sexp!((,half . ,half)); doubled(times - 1, half) }))
        }
        #[tabled]
        fn leaves(tree: Sexp) -> u64 {
            conde!({ tree == sexp!(()); 1 }, fresh!(|left, right| { tree == sexp!((,left . ,right)); leaves(left) + leaves(right) }))
        }
    }
    assert_eq!(
        run!(|n| fresh!(|tree| {
            doubled(60, tree);
            leaves(tree, n)
        }))
        .to_vec(),
        Ok(vec![1 << 60])
    );
}

#[test]
fn a_constant_of_eigen_in_a_key_is_not_made_again() {
    defrel! {
        #[tabled]
        fn is_new(outer: Sexp) { eigen!(|a, b, c, d| conde!(a == outer, b == outer, c == outer, d == outer)) }
    }
    assert_eq!(run!(|| eigen!(|x| is_new(x))).holds(), Ok(false));
}
