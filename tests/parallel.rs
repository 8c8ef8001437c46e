//! Parallel search finds what one thread finds.
#![cfg(feature = "parallel")]

use kanren::lists::{membero, permutationo};
use kanren::parallel::{all, first};
use kanren::prelude::*;
use kanren::{CancelToken, Error};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

defrel! {
    fn never() { never() }

    fn refuse() { fail() }

    fn barren() { conde!(refuse(), barren()) }

    fn delay(steps: u32) { conde!(steps == 0, { steps > 0; delay(steps - 1) }) }

    fn from(least: u32, n: u32) { conde!(n == least, from(least + 1, n)) }

    fn is(value: u32, n: u32) { n == value }

    fn undecided() { fresh!(|y: i32| predicate!(|y| y > 0)) }

    fn faulty() { predicate!(|| "x".parse::<bool>()?) }

    #[tabled]
    fn endless_table(n: u32) { { from(0, n); refuse() } }
}

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// Outside any pool, alone in one, and with helpers in one.
fn everywhere(test: impl Fn() + Sync) {
    test();
    pool(1).install(&test);
    pool(3).install(&test);
}

fn values<T: Logic>(found: Result<Vec<Answer<T>>, Error>) -> Result<Vec<T>, Error> {
    found?.iter().map(Answer::value).collect()
}

fn sorted<T: Logic + Ord>(found: Result<Vec<Answer<T>>, Error>) -> Vec<T> {
    let mut values = values(found).unwrap();
    values.sort();
    values
}

fn first_value<'a, T: Logic>(build: impl Fn() -> Query<'a, T> + Sync) -> Result<Option<T>, Error> {
    first(build)?.map(|answer| answer.value()).transpose()
}

fn agrees<'a, T: Logic>(build: impl Fn() -> Query<'a, T> + Sync) {
    everywhere(|| assert_eq!(all(&build), build().collect()));
}

fn permutations() -> Query<'static, Vec<i32>> {
    run!(|p| permutationo([1, 2, 3, 4, 5, 6], p))
}

#[test]
fn depth_first_search_keeps_its_order() {
    agrees(|| permutations().depth_first());
    agrees(|| run!(100, |p| permutationo([1, 2, 3, 4, 5, 6], p)).depth_first());
}

#[test]
fn interleaving_finds_the_same_answers() {
    everywhere(|| assert_eq!(sorted(all(permutations)), sorted(permutations().collect())));
    agrees(|| {
        run!(|n: u32| {
            from(5, n);
            refuse()
        })
        .max_steps(0)
    });
    agrees(|| {
        run!(|n: u32| {
            n == 1;
            refuse()
        })
    });
}

#[test]
fn a_test_commits_to_the_same_answer() {
    let query = || {
        run!(|n, m| {
            once!(conde!(
                {
                    delay(9);
                    n == 1
                },
                n == 2
            ));
            membero(m, [1, 2])
        })
    };
    assert_eq!(query().depth_first().to_vec(), Ok(vec![(1, 1), (1, 2)]));
    agrees(|| query().depth_first());
    for lengths in 0..64u32 {
        let query = || {
            run!(|n, m| {
                once!(conde!(
                    {
                        delay({ lengths % 4 });
                        is(1, n)
                    },
                    {
                        delay({ lengths / 4 % 4 });
                        n == 2
                    },
                    {
                        is(3, n);
                        delay({ lengths / 16 })
                    },
                ));
                membero(m, [1, 2])
            })
        };
        assert_eq!(sorted(all(query)), sorted(query().collect()), "{lengths}");
    }
}

#[test]
fn a_branch_that_never_splits_hides_no_answer() {
    let query = || run!(1, |n: u32| conde!(never(), n == 1));
    assert_eq!(first_value(|| run!(|n: u32| conde!(not!(never()), n == 1))), Ok(Some(1)));
    assert_eq!(first_value(query), Ok(Some(1)));
    assert_eq!(pool(1).install(|| values(all(query))), Ok(vec![1]));
    assert_eq!(first_value(|| run!(|n| conde!(endless_table(n), n == 1))), Ok(Some(1)));
}

#[test]
fn a_node_that_never_splits_is_a_shard() {
    let query = || run!(|n: u32| conde!(never(), n == 1));
    assert_eq!(query().max_steps(100_000).shards(8), Ok(vec![vec![0], vec![1]]));
    assert_eq!(run!(|| not!(never())).max_steps(100_000).shards(8), Ok(vec![vec![]]));
    assert_eq!(run!(|| never()).shards(8), Ok(vec![vec![]]));
    assert!(matches!(query().max_steps(10).shards(8), Err(Error::StepLimit { limit: 10, .. })));
}

#[test]
fn a_count_ends_an_endless_search() {
    agrees(|| run!(300, |n| from(0, n)).depth_first());
    agrees(|| run!(0, |n| from(0, n)));
    agrees(|| {
        run!(2, |n: u32| conde!(
            n == 1,
            {
                delay(9000);
                n == 2
            },
            barren()
        ))
        .depth_first()
    });
    everywhere(|| {
        assert_eq!(sorted(all(|| run!(300, |n| from(0, n)))), Vec::from_iter(0..300));
        assert_eq!(sorted(all(|| run!(2, |n: u32| conde!(barren(), n == 1, n == 2)))), [1, 2]);
    });
}

#[test]
fn other_strategies_keep_their_meaning() {
    let numbers = || run!(|n| membero(n, [5, 7, 3, 9, 4, 1, 2]));
    agrees(|| numbers().depth_bounded(3));
    agrees(|| numbers().depth_bounded(30));
    agrees(|| run!(5, |n| from(0, n)).breadth_first());
    let least = || numbers().minimising(|n| n.value().unwrap_or(i32::MIN));
    assert_eq!(values(all(least)), Ok(vec![5, 3, 1]));
    let too_deep = || {
        run!(|n| {
            from(0, n);
            n > 9
        })
        .depth_bounded(3)
    };
    assert!(matches!(first(too_deep), Err(Error::DepthLimit { limit: 3, .. })));
}

#[test]
fn only_the_node_that_within_names_is_searched() {
    agrees(|| permutations().within(&[1, 0]).depth_first());
    agrees(|| permutations().within(&[9]));
    let part = || permutations().within(&[1]);
    assert_eq!(sorted(all(part)), sorted(part().collect()));
}

#[test]
fn an_undecided_branch_is_an_error_in_its_place() {
    agrees(|| run!(|n: u32| conde!(n == 1, undecided(), n == 2)));
    agrees(|| run!(1, |n: u32| conde!(n == 1, undecided())).depth_first());
    agrees(|| run!(1, |n: u32| conde!(undecided(), n == 1)).depth_first());
}

#[test]
fn first_goes_on_after_an_undecided_branch() {
    let late = || {
        run!(|n| {
            from(0, n);
            conde!(
                {
                    n < 500;
                    undecided()
                },
                n == 500
            )
        })
    };
    assert_eq!(first_value(late), Ok(Some(500)));
    assert!(matches!(
        first(|| run!(|| conde!(undecided(), refuse()))),
        Err(Error::Undecided { .. })
    ));
    let inside = || run!(|| conde!(barren(), not!(undecided())));
    assert!(matches!(first(inside), Err(Error::Undecided { .. })));
}

#[test]
fn an_error_stops_endless_shards() {
    let query = || {
        run!(|| conde!(
            barren(),
            {
                delay(9000);
                faulty()
            },
            barren()
        ))
    };
    everywhere(|| {
        assert!(matches!(all(query), Err(Error::Rust(_))));
        assert!(matches!(first(query), Err(Error::Rust(_))));
    });
}

#[test]
fn an_error_that_one_thread_would_not_reach_is_none() {
    agrees(|| {
        run!(1, |n: u32| conde!(
            {
                delay(9000);
                n == 1
            },
            faulty()
        ))
        .depth_first()
    });
    agrees(|| {
        run!(1, |n: u32| conde!(
            {
                delay(9000);
                faulty()
            },
            {
                delay(900);
                n == 1
            }
        ))
    });
}

#[test]
fn a_panic_stops_endless_shards_and_reaches_the_caller() {
    let fuse = &|| -> bool { std::panic::resume_unwind(Box::new("fuse")) };
    let query = || {
        run!(|| conde!(
            barren(),
            {
                delay(9000);
                predicate!(|| fuse())
            },
            barren()
        ))
    };
    everywhere(|| {
        let payload = std::panic::catch_unwind(|| first(query).is_ok()).unwrap_err();
        assert_eq!(payload.downcast_ref(), Some(&"fuse"));
        assert!(std::panic::catch_unwind(|| all(query).is_ok()).is_err());
    });
}

#[test]
fn the_step_limit_is_for_the_whole_search() {
    let mut whole = permutations().depth_first();
    assert_eq!(whole.by_ref().count(), 720);
    let steps = whole.steps();
    agrees(|| permutations().depth_first().max_steps(steps));
    let short = all(|| permutations().max_steps(steps / 2));
    assert!(matches!(short, Err(Error::StepLimit { limit, .. }) if limit == steps / 2));
}

#[test]
fn gathered_answers_count_as_memory() {
    let query = || run!(|n: u32| one_of!(n, 0..50_000u32)).depth_first().max_memory(1 << 20);
    assert_eq!(query().filter(Result::is_ok).count(), 50_000);
    everywhere(|| assert!(matches!(all(query), Err(Error::MemoryLimit { limit: 0x10_0000, .. }))));
}

#[test]
fn copies_of_the_inputs_reach_no_limit_that_one_thread_would_not() {
    let input = &vec![7u64; 20_000];
    let query = || {
        run!(|n: u32| fresh!(|list: Vec<u64>| {
            list == input;
            list != [];
            one_of!(n, 0..40u32);
            delay(9000);
            n == 39
        }))
        .depth_first()
        .max_memory(2 << 20)
    };
    assert_eq!(query().first(), Ok(Some(39)));
    assert_eq!(first_value(query), Ok(Some(39)));
}

#[test]
fn the_time_limit_is_for_the_whole_search() {
    let limit = Duration::from_millis(200);
    let naps = &AtomicUsize::new(0);
    let nap = &|| {
        naps.fetch_add(1, SeqCst);
        std::thread::sleep(Duration::from_millis(1));
        true
    };
    // No shard comes near the limit, and all of them take many times as long.
    let query = || {
        run!(|a: u32, b: u32| {
            one_of!(a, 0..100u32);
            one_of!(b, 0..50u32);
            predicate!(|| nap())
        })
    };
    let found = pool(2).install(|| all(|| query().max_time(limit)));
    assert!(matches!(found, Err(Error::TimeLimit { limit: reached, .. }) if reached == limit));
    assert!(naps.load(SeqCst) < 5000);
}

#[test]
fn a_token_cancels_the_search_and_is_not_cancelled_by_it() {
    let token = &CancelToken::new();
    assert!(first(|| permutations().cancel_on(token)).is_ok());
    assert!(!token.is_cancelled());
    let cancel = &|| {
        token.cancel();
        false
    };
    let query = || {
        run!(|| conde!(barren(), {
            delay(9000);
            predicate!(|| cancel())
        }))
    };
    assert_eq!(all(|| query().cancel_on(token)), Err(Error::Cancelled));
}

#[test]
fn the_builder_and_the_goals_may_use_rayon() {
    let other = pool(1);
    let test = &|| {
        rayon::join(|| (), || ());
        other.install(|| true)
    };
    let query = || {
        test();
        run!(|n: u32| {
            one_of!(n, 0..20u32);
            predicate!(|| test())
        })
    };
    everywhere(|| {
        let counts = (0..8).into_par_iter().map(|_| all(query).unwrap().len());
        assert_eq!(counts.sum::<usize>(), 160);
    });
}

#[test]
fn a_goal_may_search_in_parallel() {
    let inner = &|| first(|| run!(|n: u32| conde!(barren(), n == 1))).unwrap().is_some();
    let query = || {
        run!(|n: u32| {
            one_of!(n, 0..3u32);
            predicate!(|| inner())
        })
    };
    assert_eq!(pool(2).install(|| sorted(all(query))), [0, 1, 2]);
}

#[test]
fn the_search_ends_while_every_other_worker_is_blocked() {
    let pool = pool(3);
    let blocked = Arc::new(Barrier::new(3));
    let released = Arc::new(Barrier::new(3));
    for _ in 0..2 {
        let blocked = Arc::clone(&blocked);
        let released = Arc::clone(&released);
        pool.spawn(move || {
            blocked.wait();
            released.wait();
        });
    }
    blocked.wait();
    assert_eq!(pool.install(|| all(permutations).unwrap().len()), 720);
    assert!(pool.install(|| first(permutations).unwrap().is_some()));
    released.wait();
}

#[test]
fn shards_run_on_more_than_one_thread() {
    let (sender, threads) = mpsc::channel();
    let has_helper = &AtomicBool::new(false);
    pool(2).install(|| {
        let caller = std::thread::current().id();
        let query = || {
            if std::thread::current().id() != caller {
                has_helper.store(true, SeqCst);
                sender.send(rayon::current_num_threads()).unwrap();
            }
            run!(|n: u32| {
                from(0, n);
                from(0, _);
                predicate!(|| has_helper.load(SeqCst))
            })
        };
        // The caller may have taken every shard before the helper woke.
        while first(|| query().max_steps(1_000_000)).is_err() {}
    });
    assert_eq!(threads.recv(), Ok(2));
}

#[derive(Logic)]
enum Nat {
    Z,
    S(Box<Nat>),
}

defrel! {
    fn from_the_left(n: Nat) {
        conde!(fresh!(|m| { n == Nat::S(m); from_the_left(m) }), n == Nat::Z)
    }
}

#[test]
fn depth_first_search_keeps_the_order_and_is_not_held_up_by_an_endless_shard() {
    let query = || run!(|p| permutationo([1, 2, 3, 4, 5, 6], p)).depth_first();
    assert_eq!(all(query), query().collect());
    let found = first(|| run!(|n| from_the_left(n)).depth_first());
    assert!(found.unwrap().unwrap().is_ground());
}
