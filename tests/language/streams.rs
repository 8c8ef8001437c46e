//! The public streams: goals applied to states, and functions that serve as goals.

use super::*;
use kanren::goal::{delay, eq, fresh};
use kanren::stream::{Layer, State, Stream, from_fn, lend};
use kanren::{CancelToken, Error, cons, fd};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::time::Duration;

type Owned = BoxedGoal<'static>;

fn disj(first: Owned, second: Owned) -> Owned {
    from_fn(move |state| state.apply(first.clone()).mplus(state.apply(second.clone())))
}

fn conj(first: Owned, second: Owned) -> Owned {
    from_fn(move |state| {
        let second = second.clone();
        state.apply(first.clone()).bind(move |state| state.apply(second.clone()))
    })
}

/// The same stream, after a look at each of its layers.
fn copy<T: Clone>(stream: Stream<T>) -> Stream<T> {
    stream.match_layer(|layer| match layer {
        Layer::Empty => Stream::empty(),
        Layer::Mature(item, rest) => Stream::mature(item, copy(rest)),
        Layer::Immature(rest) => Stream::immature(|| copy(rest)),
    })
}

fn applied(goal: impl Goal + Clone + 'static) -> Owned {
    from_fn(move |state| state.apply(goal.clone()))
}

fn copied(goal: impl Goal + Clone + 'static) -> Owned {
    from_fn(move |state| copy(state.apply(goal.clone())))
}

fn from(n: i32) -> Stream<i32> {
    Stream::mature(n, Stream::immature(move || from(n + 1)))
}

fn never<T: Clone>() -> Stream<T> {
    Stream::immature(never)
}

fn counting(x: Term<i32>) -> Owned {
    from_fn(move |state| from(0).bind(move |n| state.apply(eq(x, n))))
}

fn digit(x: Term<i32>) -> Owned {
    goal! { membero(x, [1, 2, 3]) }.boxed()
}

/// Goals with no answer and no end, of which the last does not even suspend.
fn endless() -> [Owned; 4] {
    fn spin() -> Stream<State> {
        Stream::unit(()).bind(|()| spin())
    }
    [from_fn(|_| never()), applied(nevero()), copied(nevero()), from_fn(|_| spin())]
}

#[test]
fn a_goal_is_immature_at_each_relation_call_and_nowhere_else() {
    let (start, x): (State, Term<i32>) = State::new();
    let mut stream = start.apply(goal! { conde!(x == 1, nevero(), x == 2) });
    let mut layers = Vec::new();
    for _ in 0..5 {
        let (seen, rest) = match stream.layer().unwrap() {
            Layer::Empty => break,
            Layer::Mature(state, rest) => (Some(state.read(x).unwrap().value().unwrap()), rest),
            Layer::Immature(rest) => (None, rest),
        };
        layers.push(seen);
        stream = rest;
    }
    assert_eq!(layers, [Some(1), None, Some(2), None, None]);
    assert!(matches!(start.apply(fail()).layer(), Ok(Layer::Empty)));
}

#[test]
fn a_state_is_a_value_that_later_goals_leave_alone() {
    let (start, (x, y)): (State, (Term<i32>, Term<i32>)) = State::new();
    let first = |stream: Stream<State>| stream.into_iter().next().map(Result::unwrap);
    let apart = first(start.apply(goal! { x != y })).unwrap();
    let one = first(apart.apply(eq(x, 1))).unwrap();
    let two = first(apart.fresh(move |z: Term<i32>, s| s.apply(goal! { z == 2; x == z }))).unwrap();
    assert!(first(one.apply(eq(y, 1))).is_none());
    let shown = [start, apart, one, two].map(|state| state.read((x, y)).unwrap().to_string());
    let expected =
        ["(_0, _1)", "(_0, _1) where _0 != _1", "(1, _0) where _0 != 1", "(2, _0) where _0 != 2"];
    assert_eq!(shown, expected);
}

#[test]
fn the_answers_of_a_state_are_those_of_a_query() {
    let (start, (x, y)): (State, (Term<i32>, Term<i32>)) = State::new();
    let answers = |goal: Owned| -> Result<Vec<i32>, Error> {
        let answers = start.apply(goal).bind(move |state| state.answers(x));
        answers.into_iter().map(|answer| answer?.value()).collect()
    };
    assert_eq!(answers(goal! { x in 1..=3; x != 2 }.boxed()), Ok(vec![1, 3]));
    let waits = answers(goal! { x == 1; predicate!(|y| y > 0) }.boxed());
    assert!(matches!(waits, Err(Error::Undecided { variable: Some("y"), .. })));
}

#[test]
fn a_function_is_a_goal_in_the_macros_and_is_fair() {
    defrel! {
        fn negative_or_counting(x: i32) { conde!(counting(x), x == -1) }
    }
    assert_eq!(run!(4, |x| negative_or_counting(x)).to_vec(), Ok(vec![0, -1, 1, 2]));
    for stuck in endless().into_iter().take(3) {
        let query = || Query::new(|x| stuck.clone().or(digit(x)));
        assert_eq!(query().first(), Ok(Some(1)));
        assert_eq!(query().breadth_first().first(), Ok(Some(1)));
    }
}

#[test]
fn every_limit_stops_an_endless_function() {
    for goal in endless() {
        let query = || Query::new(|()| goal.clone());
        assert!(matches!(query().max_steps(1_000).holds(), Err(Error::StepLimit { .. })));
        let timed = query().max_time(Duration::from_millis(1));
        assert!(matches!(timed.holds(), Err(Error::TimeLimit { .. })));
        let token = CancelToken::new();
        let cancelled = query().cancel_on(&token).on_progress(500, |_| token.cancel());
        assert_eq!(cancelled.holds(), Err(Error::Cancelled));
    }
}

#[test]
fn the_memory_limit_counts_streams_that_grow_and_not_those_that_are_dropped() {
    fn grow<T: Clone>() -> Stream<T> {
        Stream::immature(|| grow().mplus(grow()))
    }
    let limited = |goal: Owned| Query::new(|()| goal).max_memory(1 << 17).max_steps(300_000);
    for goal in [from_fn(|_| grow()), from_fn(|_| copy(grow()))] {
        assert!(matches!(limited(goal).holds(), Err(Error::MemoryLimit { .. })));
    }
    let rejected = fresh(|x| conj(copied(counting(x)), fail().boxed()));
    for goal in endless().into_iter().chain([rejected]) {
        assert!(matches!(limited(goal).holds(), Err(Error::StepLimit { .. })));
    }
}

#[test]
fn a_search_of_its_own_keeps_to_its_limits() {
    let (start, x): (State, Term<i32>) = State::with_limits(|query| query.max_steps(500));
    let items = Vec::from_iter(start.apply(goal! { conde!(x == 1, nevero()) }));
    let [Ok(state), Err(Error::StepLimit { limit: 500, .. })] = &items[..] else {
        panic!("{items:?}")
    };
    assert_eq!(state.read(x).unwrap().value(), Ok(1));
    assert!(matches!(state.apply(succeed()).layer(), Err(Error::StepLimit { .. })));
}

#[test]
fn an_error_in_a_stream_ends_its_query() {
    let broken = || from_fn(|state| Stream::mature(state, Stream::error(Error::Overflow)));
    for goal in [broken(), copied(broken())] {
        let items = Vec::from_iter(Query::new(|()| goal).values());
        assert_eq!(items, [Ok(()), Err(Error::Overflow)]);
    }
}

#[test]
fn recursion_through_functions_uses_no_stack() {
    const DEPTH: i32 = 50_000;
    fn length(list: Term<Vec<i32>>, n: i32) -> Owned {
        let longer = fresh(move |(head, tail): (Term<i32>, Term<Vec<i32>>)| {
            let rest = conj(delay(move || length(tail, n - 1)), eq(head, n).boxed());
            conj(eq(list, cons(head, tail)).boxed(), rest)
        });
        disj(fail().boxed(), if n == 0 { eq(list, Vec::<i32>::new()).boxed() } else { longer })
    }
    let list = Query::new(|list| length(list, DEPTH)).first();
    assert_eq!(list, Ok(Some((1..=DEPTH).rev().collect())));

    let nested = |x: Term<i32>| (0..DEPTH).fold(eq(x, 7).boxed(), |goal, _| copied(goal));
    assert_eq!(Query::new(nested).to_vec(), Ok(vec![7]));
    assert!(matches!(Query::new(nested).max_steps(100_000).first(), Err(Error::StepLimit { .. })));
}

#[test]
fn deep_streams_use_no_stack() {
    let deepen: [fn(Stream<i32>) -> Stream<i32>; 4] = [
        |stream| Stream::immature(|| stream),
        |stream| stream.bind(Stream::unit),
        |stream| stream.mplus(copy(Stream::empty())),
        copy,
    ];
    for deeper in deepen {
        let deep = || (0..100_000).fold(Stream::unit(7), |stream, _| deeper(stream));
        assert_eq!(Vec::from_iter(deep()), [Ok(7)]);
        drop(deep());
    }
}

#[test]
fn a_state_serves_only_in_its_own_call() {
    let escaped = Rc::new(RefCell::new(None));
    let slot = Rc::clone(&escaped);
    let keep = from_fn(move |state| Stream::unit(slot.borrow_mut().get_or_insert(state).clone()));
    assert_eq!(Query::new(|()| keep.clone().and(keep.clone())).holds(), Err(Error::ForeignState));
    assert_eq!(Query::new(|()| keep).holds(), Err(Error::ForeignState));

    let state: State = escaped.take().unwrap();
    assert_eq!(state.read(()), Err(Error::ForeignState));
    assert_eq!(state.apply(succeed()).layer().unwrap_err(), Error::ForeignState);

    let (start, x): (State, Term<i32>) = State::new();
    let outer = start.clone();
    let stale = start.fresh(move |y: Term<i32>, _| outer.apply(eq(y, 1)));
    assert_eq!(stale.layer().unwrap_err(), Error::ForeignState);
    let (other, ()) = State::new();
    assert_eq!(other.read(x), Err(Error::ForeignTerm));
    assert_eq!(other.apply(eq(x, 1)).layer().unwrap_err(), Error::ForeignTerm);
}

#[test]
fn a_function_cannot_wait_for_its_own_query() {
    let impatient = from_fn(|state| {
        state.apply(succeed()).layer().map_or_else(Stream::error, |_| Stream::unit(state))
    });
    assert_eq!(Query::new(|()| impatient).holds(), Err(Error::StreamBusy));
}

#[test]
fn a_panic_in_a_function_poisons_its_query() {
    let panics = from_fn(|_| std::panic::resume_unwind(Box::new(())));
    let mut query = Query::new(|()| copied(panics));
    assert!(catch_unwind(AssertUnwindSafe(|| query.next())).is_err());
    assert_eq!(query.holds(), Err(Error::Poisoned));
}

#[test]
fn a_loan_takes_terms_and_stays_in_its_query() {
    let odd = vec![1, 3];
    let escaped = std::cell::Cell::new(None);
    let is_odd = |x: Term<i32>| {
        lend(
            |x: Term<i32>| kanren::goal::one_of(x, &odd),
            move |odd| from_fn(move |state| state.apply(odd.call(x))),
        )
    };
    assert_eq!(
        run!(|x| {
            not!(is_odd(x));
            digit(x)
        })
        .to_vec(),
        Ok(vec![2])
    );
    let keep = |loan| {
        escaped.set(Some(loan));
        succeed()
    };
    assert_eq!(Query::new(|()| lend(|()| succeed(), keep)).holds(), Ok(true));
    assert_eq!(Query::new(|()| escaped.get().unwrap().call(())).holds(), Err(Error::ForeignState));
}

#[test]
fn a_table_may_recur_through_a_function_that_does_not_look_into_its_stream() {
    defrel! {
        #[tabled]
        fn reach(looks: &bool, x: i32) {
            conde!(x == 0, fresh!(|y| { again(looks, y); y < 3; x == y + 1 }))
        }
    }
    fn again(looks: &bool, y: Term<i32>) -> Owned {
        if *looks { copied(reach(&true, y)) } else { applied(reach(&false, y)) }
    }
    assert_eq!(Query::new(|x| copied(reach(&false, x))).to_vec(), Ok(vec![0, 1, 2, 3]));
    assert!(matches!(Query::new(|x| reach(&true, x)).to_vec(), Err(Error::Unstratified { .. })));
}

#[test]
fn a_bound_does_not_rest_on_bindings_that_a_function_takes_back() {
    let query = Query::new(|x: Term<i32>| {
        let relents = from_fn(move |start| {
            let dear = start.apply(goal! { x == 9; conde!({}, {}) });
            dear.bind(move |_| start.apply(eq(x, 1)))
        });
        eq(x, 5).or(relents)
    });
    assert_eq!(query.minimising(|x| x.value().unwrap_or(0)).to_vec(), Ok(vec![5, 1]));
    let least = Query::new(|x| fd::minimise(x, move || copied(digit(x))));
    assert_eq!(least.to_vec(), Ok(vec![1]));
}

#[test]
fn shards_divide_a_stream_whether_or_not_it_has_been_computed() {
    let query = || {
        Query::new(|x| {
            from_fn(move |state| {
                let shared = state.apply(disj(digit(x), digit(x)));
                copy(shared.clone()).mplus(shared)
            })
        })
    };
    for count in [2, 5, 50] {
        let shards = query().shards(count).unwrap();
        let parts = shards.iter().flat_map(|path| query().within(path).to_vec().unwrap());
        let mut found = Vec::from_iter(parts);
        found.sort_unstable();
        assert_eq!(found, [[1; 4], [2; 4], [3; 4]].concat());
    }
}

#[test]
fn a_layer_that_a_limit_has_cut_short_is_not_taken_for_empty() {
    let query = Query::new(|()| {
        from_fn(|state| {
            let shared = state.apply(delay(|| endless()[3].clone()));
            copy(shared.clone()).mplus(copy(shared))
        })
    });
    assert_eq!(query.max_steps(20_000).shards(8), Err(Error::StreamAbandoned));
}

#[test]
fn traces_and_proofs_see_through_functions() {
    defrel! {
        fn outer(wrap: &fn(Owned) -> Owned, x: i32) { inner(wrap, x); x != 1 }
    }
    fn inner(wrap: &fn(Owned) -> Owned, x: Term<i32>) -> Owned {
        wrap(digit(x))
    }
    let wrappers: [fn(Owned) -> Owned; 3] = [|goal| goal, applied, copied];
    let [plain, through_function, through_layers] = wrappers.each_ref().map(|wrap| {
        let query = || Query::new(|x| outer(wrap, x)).depth_first();
        let mut events = Vec::new();
        query().trace(&[], |event| events.push(event.to_string())).for_each(drop);
        (format!("{:?}", query().why().unwrap().unwrap()), events)
    });
    assert_eq!(through_function, plain);
    assert_eq!(through_layers.0, plain.0);
}
