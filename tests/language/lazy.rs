//! Lazy functions.

use super::*;
use std::cell::Cell;

defrel! {
    #[lazy]
    fn forever() -> Vec<u32> { forever() }

    #[lazy]
    fn from(n: u32) -> Vec<u32> { [n, ..from(n + 1)] }

    #[lazy]
    fn coin(tosses: &Cell<u32>) -> u32 {
        predicate!(|| { tosses.set(tosses.get() + 1); true });
        conde!(0, 1)
    }

    fn first(items: Vec<u32>) -> u32 { matche!(items { [x, ..] => x }) }

    fn take(count: u32, items: Vec<u32>) -> Vec<u32> {
        conde!({ count == 0; [] }, { 0 < count; matche!(items { [x, ..rest] => [x, ..take(count - 1, rest)] }) })
    }

    #[lazy]
    #[tabled]
    fn fibonacci(n: u32) -> u32 { conde!({ n < 2; n }, { 2 <= n; fibonacci(n - 1) + fibonacci(n - 2) }) }

    fn double(n: u32) -> u32 { n + n }
}

#[test]
fn a_call_that_is_not_demanded_does_not_run() {
    assert_eq!(run!(|x| x == first([0, ..forever()])).max_steps(1000).to_vec(), Ok(vec![0]));
    assert_eq!(run!(|x| x == take(3, from(5))).max_steps(1000).to_vec(), Ok(vec![vec![5, 6, 7]]));
    assert_eq!(
        run!(|x| x == take(3, from(5))).depth_first().max_steps(1000).to_vec(),
        Ok(vec![vec![5, 6, 7]])
    );
}

#[test]
fn a_call_runs_at_most_once_on_a_branch() {
    let tosses = &Cell::new(0);
    assert_eq!(run!(|x| x == double(coin(tosses))).to_vec(), Ok(vec![0, 2]));
    assert_eq!(tosses.take(), 1);
    assert_eq!(run!(|x| x == first([7, coin(tosses)])).to_vec(), Ok(vec![7]));
    assert_eq!(tosses.take(), 0);
}

#[test]
fn a_lazy_function_may_be_tabled() {
    assert_eq!(
        run!(|x| x == first([fibonacci(40), ..forever()])).max_steps(9000).to_vec(),
        Ok(vec![102_334_155])
    );
}

#[test]
fn an_answer_holds_no_unevaluated_call() {
    let tosses = &Cell::new(0);
    assert_eq!(printed(run!(|pair| pair == [coin(tosses), 7])), ["[0, 7]", "[1, 7]"]);
    assert!(run!(|all| all == from(0)).max_steps(1000).to_vec().is_err());
}

#[test]
fn constraints_and_rust_code_demand_a_value() {
    let tosses = &Cell::new(0);
    assert_eq!(
        run!(|| fresh!(|x| {
            x == coin(tosses);
            x != 0;
            x != 1
        }))
        .holds(),
        Ok(false)
    );
    assert_eq!(
        printed(run!(|y: u32| fresh!(|x| {
            x == coin(tosses);
            project!(|x| y == { x + 5 })
        }))),
        ["5", "6"]
    );
    assert_eq!(run!(|| coin(tosses) == 2).holds(), Ok(false));
}
