//! What `docs/limits.md` says of `wasm32-unknown-unknown`, where a failed assertion is a trap.

use kanren::asynchronous::AsyncQuery;
use kanren::lists::{membero, permutationo};
use kanren::prelude::*;
use kanren::{CancelToken, DEFAULT_MAX_MEMORY, Error, SharedTables, fd, parallel};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

defrel! {
    fn never() { never() }

    fn hoard(list: Vec<u8>) { hoard([1, 2, 3, 4, 5, 6, 7, 8, ..list]) }

    #[tabled]
    fn reaches(links: &Facts<(u8, u8)>, from: u8, to: u8) {
        conde!(links(from, to), fresh!(|via| { reaches(links, from, via); links(via, to) }))
    }
}

type Orders = Query<'static, Vec<u8>>;

const STRATEGIES: [fn(Orders) -> Orders; 5] = [
    Query::interleaving,
    Query::depth_first,
    Query::breadth_first,
    Query::iterative_deepening,
    Query::reordering,
];

fn orders() -> Orders {
    run!(|order| permutationo([1, 2, 3, 4], order))
}

fn offers() -> Query<'static, (u32, char)> {
    run!(|price, shop| membero((price, shop), [(30, 'a'), (10, 'b'), (20, 'c')]))
}

fn queries_work() {
    for strategy in STRATEGIES {
        assert_eq!(strategy(orders()).to_vec().unwrap().len(), 24);
    }
    assert_eq!(run!(|n: u64| n + 1 == { 1u64 << 40 }).to_vec(), Ok(vec![(1 << 40) - 1]));
    let roots = run!(|n: i32| {
        0 <= n;
        n < 100;
        n * n == 49;
        fd::label([n])
    });
    assert_eq!(roots.to_vec(), Ok(vec![7]));
    assert_eq!(offers().least_cost().solve().unwrap().unwrap().value, 'b');

    let links = &Facts::from_iter([(1, 2), (2, 3), (3, 1)]);
    let tables = SharedTables::new(1 << 20);
    for _ in 0..2 {
        let reached = run!(|to| reaches(links, 1, to)).share_tables(&tables);
        assert_eq!(reached.to_vec(), Ok(vec![1, 2, 3]));
    }
}

fn limits_work() {
    assert!(matches!(run!(|| never()).max_steps(100).holds(), Err(Error::StepLimit { .. })));

    let token = CancelToken::new();
    let watched = run!(|| never()).cancel_on(&token).on_progress(100, |_| token.cancel());
    assert_eq!(watched.holds(), Err(Error::Cancelled));

    for (asked, given) in [(DEFAULT_MAX_MEMORY, 256 << 20), (usize::MAX, 512 << 20)] {
        let outcome = run!(|| hoard([])).depth_first().max_memory(asked).holds();
        assert!(matches!(outcome, Err(Error::MemoryLimit { limit, .. }) if limit == given));
    }
}

fn time_limits_are_refused() {
    let time = Duration::from_secs(1);
    for strategy in STRATEGIES {
        assert_eq!(Vec::from_iter(strategy(orders()).max_time(time)), [Err(Error::NoClock)]);
    }
    assert_eq!(offers().least_cost().max_time(time).solve(), Err(Error::NoClock));
    assert_eq!(parallel::all(|| orders().max_time(time)), Err(Error::NoClock));
}

fn threads_are_done_without() {
    assert_eq!(parallel::all(orders).unwrap().len(), 24);
    assert!(parallel::first(orders).unwrap().is_some());

    for query in [AsyncQuery::new(orders), AsyncQuery::new(orders).spawn_with(std::mem::forget)] {
        let mut values = query.values();
        let first = pin!(values.next()).poll(&mut Context::from_waker(Waker::noop()));
        assert!(matches!(first, Poll::Ready(Some(Err(Error::NoThread { .. })))));
    }
}

fn main() {
    queries_work();
    limits_work();
    time_limits_are_refused();
    threads_are_done_without();
}
