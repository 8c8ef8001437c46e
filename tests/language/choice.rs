//! The logic monad.

use kanren::Choice;

fn naturals() -> Choice<u64> {
    Choice::recursive(|naturals| Choice::unit(1).or(naturals.map(|n| n + 1)))
}

#[test]
fn the_recursive_naturals_reach_a_hundred_thousand() {
    assert!(naturals().into_iter().take(100_000).eq(1..=100_000));
}

#[test]
fn a_function_may_call_itself_under_delay() {
    fn from(n: u64) -> Choice<u64> {
        Choice::unit(n).or(Choice::delay(move || from(n + 1)))
    }
    assert_eq!(from(0).filter(|n| n % 100_000 == 0).run(3), [0, 100_000, 200_000]);
}

#[test]
fn fair_operations_reach_what_the_sequential_ones_hide() {
    assert_eq!(naturals().or(Choice::unit(0)).run(3), [1, 2, 3]);
    assert_eq!(naturals().filter(|_| false).fair_or(Choice::unit(0)).run(1), [0]);
    let pairs = |a: u64| naturals().map(move |b| (a, b));
    assert!(naturals().bind(pairs).run(50).iter().all(|pair| pair.0 == 1));
    assert!(naturals().fair_bind(pairs).run(200).contains(&(3, 2)));
}

#[test]
fn split_gives_the_first_value_and_the_rest() {
    let (first, rest) = Choice::among([1, 2, 3]).split().unwrap();
    assert_eq!((first, rest.run(9)), (1, vec![2, 3]));
    assert!(Choice::<u8>::fail().split().is_none());
}

#[test]
fn deep_nesting_uses_no_stack() {
    let ors = (0..200_000).fold(Choice::fail(), |all, n| all.or(Choice::unit(n)));
    assert!(ors.into_iter().eq(0..200_000));
    let binds = || (0..200_000).fold(Choice::unit(0), |sum, _| sum.bind(|n| Choice::unit(n + 1)));
    assert_eq!(binds().run(2), [200_000]);
    drop(binds());
}
