//! Interleaving may run a finite search ahead, depth-first. Only the time and the memory may show it.

use fastrand::Rng;
use kanren::lists::membero;
use kanren::prelude::*;
use kanren::{CancelToken, Error};
use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static HASHES: Cell<usize> = const { Cell::new(0) };
    static EFFECTS: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

/// It is hashed each time that a step meets it, which shows the work that is really done.
#[derive(Logic, Clone, Debug, PartialEq, Eq)]
#[logic(atom)]
struct Tally;

impl Hash for Tally {
    fn hash<H: Hasher>(&self, _: &mut H) {
        HASHES.set(HASHES.get().checked_add(1).expect("the tally is full"));
    }
}

/// A goal as data, so that compiled code can run random ones.
#[derive(Logic, Clone, Debug)]
enum Plan {
    Say(u32),
    Fail,
    Either(u32, u32),
    Unlike(u32),
    Or(Box<Plan>, Box<Plan>),
    InOrder(Box<Plan>, Box<Plan>),
    And(Box<Plan>, Box<Plan>),
    Nested(Box<Plan>, Box<Plan>, Box<Plan>),
    If(Box<Plan>, Box<Plan>, Box<Plan>),
    Once(Box<Plan>),
}

impl Plan {
    fn random(rng: &mut Rng, depth: u32) -> Plan {
        let kind = if depth == 0 { rng.u32(..20) } else { rng.u32(15..100) };
        let (first, second) = (rng.u32(..1000), rng.u32(..1000));
        let mut part = |less: u32| Box::new(Plan::random(rng, depth.saturating_sub(less)));
        match kind {
            0..10 => Plan::Say(first),
            10..14 => Plan::Fail,
            14..18 => Plan::Either(first, second),
            18..20 => Plan::Unlike(first),
            20..60 => Plan::Or(part(1), part(1)),
            60..66 => Plan::InOrder(part(1), part(1)),
            66..80 => Plan::And(part(2), part(2)),
            80..90 => Plan::Nested(part(3), part(3), part(2)),
            90..98 => Plan::If(part(3), part(2), part(1)),
            _ => Plan::Once(part(5)),
        }
    }
}

fn effect(number: u32) -> u32 {
    EFFECTS.with_borrow_mut(|effects| effects.push(number));
    number
}

mod wrapped {
    use super::*;

    /// A Rust function with the name of the relation whose goal it returns.
    pub fn digit(n: Term<u32>) -> impl Goal {
        effect(0);
        super::digit(n)
    }
}

defrel! {
    fn follow(plan: Plan, said: Vec<u32>, rest: Vec<u32>) {
        matche!(plan {
            Plan::Say(n) => { said == [n, ..rest]; Tally == Tally },
            Plan::Fail => fail(),
            Plan::Either(m, n) => conde!(said == [m, ..rest], said == [n, ..rest]),
            Plan::Unlike(n) => fresh!(|other| { other != n; said == [other, ..rest] }),
            Plan::Or(a, b) => conde!(follow(a, said, rest), follow(b, said, rest)),
            Plan::InOrder(a, b) => in_order!(follow(a, said, rest), follow(b, said, rest)),
            Plan::And(a, b) => fresh!(|middle| { follow(a, said, middle); follow(b, middle, rest) }),
            Plan::Nested(a, b, c) => fresh!(|x, y, z| {
                follow(a, said, x);
                conde!(x == y, { follow(b, x, z); z == [7, ..y] });
                follow(c, y, rest);
                said != [0]
            }),
            Plan::If(test, then, otherwise) => fresh!(|middle| {
                conda!(follow(test, said, middle) => follow(then, middle, rest), _ => follow(otherwise, said, rest))
            }),
            Plan::Once(a) => once!(follow(a, said, rest)),
        })
    }

    fn digit(n: u32) { membero(n, [0, 1, 2, 3]) }

    fn digits(length: u32, list: Vec<u32>) {
        conde!(
            { length == 0; list == [] },
            fresh!(|first, rest| { length > 0; list == [first, ..rest]; digit(first); digits(length - 1, rest) }),
        )
    }

    /// Has its choices under more frames than one byte of a course can count.
    fn buried(depth: u32, list: Vec<u32>) {
        conda!(depth == 0 => digits(4, list), _ => { buried(depth - 1, list); conde!(digit(2), digit(9)) })
    }

    fn noisy(kind: u32, list: Vec<u32>) {
        fresh!(|n| {
            digits(4, list);
            list == [n, .._];
            conde!(
                { kind == 0; by_block() },
                { kind == 1; by_test(n) },
                { kind == 2; wrapped::digit(n) },
            )
        })
    }

    fn by_block() { digit({ effect(1) }) }
    fn by_test(n: u32) { predicate!(|n| effect(n) < 9) }

    fn tallied(list: Vec<u32>) { digits(6, list); Tally == Tally }
}

/// A search whose steps are followed never runs ahead.
fn by_turns<T>(query: Query<'_, T>) -> Query<'_, T> {
    query.on_progress(u64::MAX, |_| {})
}

/// Each item as it prints, with the steps up to it, and then the steps in all.
fn history<T: Logic>(mut query: Query<'_, T>) -> Vec<(String, u64)> {
    let mut items = Vec::new();
    while let Some(item) = query.next() {
        let text = item.map_or_else(|_| "a limit".to_owned(), |answer| answer.to_string());
        items.push((text, query.steps()));
    }
    items.push((String::new(), query.steps()));
    items
}

fn collected<T: Logic>(query: Query<'_, T>) -> Vec<String> {
    query.collect::<Result<Vec<_>, _>>().unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn random_searches_keep_their_order_and_their_steps() {
    let (mut ran_ahead, mut answers) = (0, 0);
    for seed in 0..300 {
        let plan = Plan::random(&mut Rng::with_seed(seed), 9);
        let query = || run!(|said| follow(plan, said, [])).max_steps(20_000);
        let expected = history(by_turns(query()));
        assert_eq!(history(query()), expected, "seed {seed}");
        let mut texts: Vec<_> = expected.into_iter().map(|(text, _)| text).collect();
        texts.pop();
        if texts.last().is_some_and(|last| last == "a limit") {
            continue;
        }
        let all: Noted = query().collect();
        assert_eq!(all.texts, texts, "seed {seed}");
        answers += texts.len();
        // After running ahead, no work is left between the answers.
        ran_ahead += usize::from(texts.len() > 40 && all.hashes[texts.len() / 2] == HASHES.get());
    }
    assert!(
        ran_ahead > 50 && answers > 10_000,
        "too dull: {ran_ahead} ran ahead, {answers} answers"
    );
}

/// The answers of a query, and the tally as each came.
struct Noted {
    texts: Vec<String>,
    hashes: Vec<usize>,
}

impl<T: Logic> FromIterator<Result<kanren::Answer<T>, Error>> for Noted {
    fn from_iter<I: IntoIterator<Item = Result<kanren::Answer<T>, Error>>>(items: I) -> Noted {
        let noted = items.into_iter().map(|item| (item.unwrap().to_string(), HASHES.get()));
        let (texts, hashes) = noted.unzip();
        Noted { texts, hashes }
    }
}

#[test]
fn choices_under_many_frames_keep_their_order() {
    let query = || run!(|list| buried(40, list));
    assert_eq!(collected(query()), collected(by_turns(query())));
    assert_eq!(history(query()), history(by_turns(query())));
}

#[test]
fn rust_code_runs_when_it_would_have() {
    for kind in 0..3u32 {
        let effects = |query: Query<'_, Vec<u32>>| (query.to_vec().unwrap(), EFFECTS.take());
        let expected = effects(by_turns(run!(|list| noisy(kind, list))));
        assert_eq!(expected.1.len(), 256);
        assert_eq!(effects(run!(|list| noisy(kind, list))), expected, "kind {kind}");
    }
}

#[test]
fn a_finite_search_needs_no_memory_for_its_turns() {
    let query = || {
        run!(|list| {
            digits(8, list);
            list == [3, 2, 1, 0, 0, 1, 2, 3]
        })
        .max_memory(2 << 20)
    };
    assert!(matches!(by_turns(query()).to_vec(), Err(Error::MemoryLimit { .. })));
    assert_eq!(query().to_vec().unwrap(), [[3, 2, 1, 0, 0, 1, 2, 3]]);
}

#[test]
fn a_limit_or_a_trace_that_comes_late_finds_the_search_where_it_would_be() {
    fn halfway(mut query: Query<'_, Vec<u32>>) -> Query<'_, Vec<u32>> {
        assert_eq!(query.by_ref().take(2000).count(), 2000);
        query
    }
    let query = || run!(|list| tallied(list));
    let mut ahead = halfway(query());
    HASHES.set(0);
    assert!(ahead.nth(100).is_some() && HASHES.get() == 0, "the search has run ahead");

    let limited = |query| {
        let query = halfway(query);
        let steps = query.steps();
        history(query.max_steps(steps + 500))
    };
    assert_eq!(limited(query()), limited(by_turns(query())));

    let counted = |query| {
        let mut query = halfway(query).with_statistics();
        (query.by_ref().count(), query.statistics().iter().map(|it| it.steps).sum::<u64>())
    };
    assert_eq!(counted(query()), counted(by_turns(query())));

    let token = CancelToken::new();
    let mut watched = halfway(query().cancel_on(&token));
    token.cancel();
    assert!(matches!(watched.next(), Some(Err(Error::Cancelled))));
    assert_eq!(watched.cancel_on(&CancelToken::new()).count(), 4096 - 2000);
}

#[test]
fn a_search_for_a_few_answers_does_not_run_ahead() {
    let work = |find: fn(Query<'_, Vec<u32>>) -> usize, query| {
        HASHES.set(0);
        (find(query), HASHES.get())
    };
    let take = |query: Query<'_, Vec<u32>>| query.take(500).count();
    assert_eq!(
        work(take, run!(|list| tallied(list))),
        work(take, by_turns(run!(|list| tallied(list))))
    );
}

#[test]
fn an_error_ahead_comes_after_the_same_answers() {
    defrel! {
        fn overflowing(list: Vec<u32>) {
            digits(5, list);
            conda!(list == [3, 3, 3, 3, 2] => fresh!(|_n: i128| _n == { i128::MAX } * { i128::MAX }), _ => succeed())
        }
    }
    let items = |query: Query<'_, Vec<u32>>| {
        query
            .values()
            .collect::<Vec<_>>()
            .iter()
            .map(|item| format!("{item:?}"))
            .collect::<Vec<_>>()
    };
    let expected = items(by_turns(run!(|list| overflowing(list))));
    assert!(
        expected.len() > 500 && expected[expected.len() - 1].contains("Overflow"),
        "{expected:?}"
    );
    assert_eq!(items(run!(|list| overflowing(list))), expected);
}

#[test]
fn a_panic_ahead_poisons_the_query() {
    let mut query = run!(|list| tallied(list));
    HASHES.set(usize::MAX - 4000);
    let mut given = 0;
    let drained = catch_unwind(AssertUnwindSafe(|| query.by_ref().for_each(|_| given += 1)));
    assert!(drained.is_err() && given < 2000, "{given} answers came first");
    assert!(matches!(query.next(), Some(Err(Error::Poisoned))));
}
