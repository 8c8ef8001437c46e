//! A query stops at each limit, loses nothing, and goes on.

use crate::{Nat, appendo, membero, nato, nevero, printed};
use kanren::prelude::*;
use kanren::{CancelToken, Error};
use std::time::Duration;

defrel! {
    /// Takes ever more memory.
    fn growo(n: Nat) {
        conde!(growo(Nat::S(n)), growo(Nat::S(Nat::S(n))))
    }
}

#[test]
fn stopping_at_any_step_and_going_on_changes_nothing() {
    let query = || {
        run!(|a, b, x| {
            appendo(a, b, [1, 2, 3]);
            conda!(membero(x, b) => {}, _ => x == 0)
        })
    };
    let mut stepped = query();
    let mut answers = Vec::new();
    for limit in 0.. {
        stepped = stepped.max_steps(limit);
        let mut items: Vec<_> = stepped.by_ref().collect();
        let stop = items.pop_if(|item| item.is_err());
        answers.extend(items.into_iter().map(|answer| answer.unwrap().to_string()));
        match stop {
            Some(stop) => {
                assert!(matches!(stop, Err(Error::StepLimit { limit: at, .. }) if at == limit))
            }
            None => break,
        }
        assert_eq!(stepped.steps(), limit);
    }
    assert_eq!(answers, printed(query()));
}

#[test]
fn a_stopped_query_does_not_pass_for_a_finished_one() {
    let mut query = run!(|| nevero()).max_steps(10);
    let error = query.next().unwrap().unwrap_err();
    let expected = "the query reached its limit of 10 steps; raise it with `max_steps`; the steps went to `nevero` at";
    assert!(error.to_string().starts_with(expected), "{error}");
    assert_eq!(query.to_vec(), Err(error));
}

#[test]
fn the_time_limit_comes_after_the_answers_found() {
    let limit = Duration::from_millis(50);
    let mut values = run!(|x| conde!(x == 1, nevero())).max_time(limit).values();
    assert_eq!(values.next(), Some(Ok(1)));
    assert!(matches!(values.next(), Some(Err(Error::TimeLimit { limit: at, .. })) if at == limit));
    assert_eq!(values.next(), None);
    let mut query = values.into_query();
    let steps = query.steps();
    query = query.max_time(limit * 20).max_steps(steps + 5);
    assert!(matches!(query.next(), Some(Err(Error::StepLimit { .. }))));
}

#[test]
fn limits_stop_a_search_that_calls_no_relation() {
    let forks = kanren::goal::all((0..60).map(|_| conde!({}, {})));
    assert!(matches!(
        run!(|| {
            forks;
            fail()
        })
        .max_steps(10_000)
        .holds(),
        Err(Error::StepLimit { .. })
    ));
}

#[test]
fn the_memory_limit_stops_a_runaway_search() {
    let mut query = run!(|| growo(Nat::Z)).max_memory(1 << 20);
    assert!(matches!(query.next(), Some(Err(Error::MemoryLimit { limit: 0x10_0000, .. }))));
    let steps = query.steps();
    query = query.max_memory(4 << 20);
    assert!(matches!(query.next(), Some(Err(Error::MemoryLimit { limit: 0x40_0000, .. }))));
    assert!(query.steps() > 2 * steps);
}

#[test]
fn the_default_memory_limit_is_in_force() {
    static BLOCK: [u8; 1 << 16] = [0; 1 << 16];
    defrel! { fn hoardo(blocks: Vec<Vec<u8>>) { hoardo([BLOCK, ..blocks]) } }
    let error = run!(|| hoardo([])).holds();
    assert!(matches!(error, Err(Error::MemoryLimit { limit: kanren::DEFAULT_MAX_MEMORY, .. })));
}

#[test]
fn an_answer_too_large_for_the_limit_waits_for_a_higher_one() {
    defrel! {
        fn doubleo(times: Vec<()>, tree: Sexp) {
            matche!((times, tree) { ([], _) => tree == sexp!(()), ([_, ..rest], sexp!((,half . ,half))) => doubleo(rest, half) })
        }
    }
    let mut values = run!(|tree| doubleo({ [(); 16] }, tree)).max_memory(100_000).values();
    assert!(matches!(values.next(), Some(Err(Error::MemoryLimit { .. }))));
    assert_eq!(values.into_query().max_memory(1 << 24).to_vec().unwrap().len(), 1);

    // As a tree this has 2^200 nodes, but unification and the constraints see its 200 cells.
    let shared = run!(|| fresh!(|a, b, c| {
        doubleo({ [(); 200] }, a);
        doubleo({ [(); 200] }, b);
        a == b;
        c == sexp!((,a));
        absento(sexp!(x), c)
    }));
    assert!(shared.holds().unwrap());
}

#[test]
fn another_thread_can_cancel() {
    let token = CancelToken::new();
    let mut query = run!(|n| {
        nato(n);
        conda!(n == Nat::Z => {}, _ => nevero())
    })
    .cancel_on(&token);
    assert!(query.next().unwrap().is_ok());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(20));
            token.cancel();
        });
        assert_eq!(query.next(), Some(Err(Error::Cancelled)));
    });
    let limit = query.steps() + 100;
    assert!(matches!(
        query.cancel_on(&CancelToken::new()).max_steps(limit).holds(),
        Err(Error::StepLimit { .. })
    ));
}

#[test]
fn a_query_that_has_panicked_says_so() {
    defrel! { fn brokeno(x: i32) { x == { "one".parse::<i32>().unwrap() } } }
    let mut query = run!(|x| brokeno(x));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| query.next())).is_err());
    assert_eq!(query.next(), Some(Err(Error::Poisoned)));
}
