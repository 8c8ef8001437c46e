//! A long loop runs in flat memory, and collecting changes nothing else.

use kanren::__private::collect_eagerly;
use kanren::goal::delay;
use kanren::higher_order::mapo;
use kanren::lists::{appendo, membero, reverseo};
use kanren::prelude::*;
use kanren::{Atom, Error, Query, fd};

defrel! {
    fn litter(n: u64) {
        conda!(n == 0 => succeed(), _ => fresh!(|_junk: Vec<u64>| { _junk == [n, n, n]; litter(n - 1) }))
    }

    fn next(n: u64) -> u64 { n - 1 }

    fn is_zero(n: u64) { n == 0 }

    /// Carries a state, and gives it to an output variable.
    fn fibonacci(n: u64, state: (u64, u64), out: u64) {
        matche!(state {
            (a, b) => conda!(n == 0 => out == a, _ => fibonacci(next(n), (b, (a + b) % 1000), out)),
        })
    }

    /// Each round leaves a rival that fails at its next turn.
    fn forking(n: u64, out: u64) {
        conde!({ is_zero(n); out == 0 }, { n > 0; forking(next(n), out) })
    }

    /// Each round binds a variable behind a choice that is then cut.
    fn cutting(n: u64, out: u64) {
        fresh!(|m| conda!(is_zero(n) => out == 0, m == next(n) => cutting(m, out)))
    }

    /// Keeps one item in a hundred, at the front of one list and the end of another.
    fn sampling(n: u64, seen: Vec<u64>, kept: Vec<u64>, out: Vec<u64>) {
        conda!(
            n == 0 => { kept == []; out == seen },
            n % 100 == 0 => fresh!(|rest| { kept == [n, ..rest]; sampling(n - 1, [n, ..seen], rest, out) }),
            _ => { litter(2); sampling(n - 1, seen, kept, out) },
        )
    }

    fn texts(n: u64, latest: String, out: String) {
        conda!(n == 0 => out == latest, _ => project!(|n| texts({ n - 1 }, { format!("the round {n}") }, out)))
    }

    /// Keeps a few of its atoms, and makes each of those again at the end.
    fn atoms(n: u64, kept: Vec<Atom<u64>>, out: Vec<u64>) {
        conda!(
            n == 0 => { out == [10_000, 20_000, 30_000]; mapo(wrap, out, kept) },
            n % 10_000 == 0 => atoms(n - 1, [wrap(n), ..kept], out),
            _ => { wrap(n, _); atoms(n - 1, kept, out) },
        )
    }

    fn wrap(n: u64) -> Atom<u64> { fresh!(|atom| { project!(|n| atom == { Atom(n) }); atom }) }

    fn constraining(n: u64, out: u64) {
        conda!(n == 0 => out == 0, _ => fresh!(|x: i32, y: i32, truth: bool, m| {
            x in [1, 2, 1000, 2000];
            x < y;
            truth != false;
            project!(|x| m == n - { x as u64 });
            fd::all_different([x, y]);
            is_two(y);
            truth == true;
            constraining(m, out)
        }))
    }

    fn is_two(x: i32) { x == 2 }

    fn negating(n: u64, out: u64) {
        conda!(n == 0 => out == 0, _ => { not!(is_zero(n)); litter(2); negating(n - 1, out) })
    }

    #[lazy]
    fn from(n: u64) -> Vec<u64> { [n, ..from(n + 1)] }

    fn nth(n: u64, items: Vec<u64>, out: u64) {
        matche!(items { [item, ..rest] => conda!(n == 0 => out == item, _ => nth(n - 1, rest, out)) })
    }

    fn lazily(n: u64, out: u64) { litter(100); nth(n, from(0), out) }

    fn borrowing(step: &u64, n: u64, out: u64) {
        conde!({ n == 0; out == 0 }, { n > 0; borrowing(step, next(n), out) })
    }

    fn applying(step: impl Relation<(u64, u64)>, n: u64, out: u64) {
        conda!(n == 0 => out == 0, _ => fresh!(|m| { step(n, m); applying(step, m, out) }))
    }

    fn rounds(n: u64, list: Vec<u32>, out: Vec<u32>) {
        conda!(n == 0 => out == list, _ => rounds(n - 1, reverseo(list), out))
    }

    fn hoarding(n: u64, list: Vec<u64>) { hoarding(n + 1, [n, ..list]) }

    /// Leaves choices and open constraints among the garbage.
    fn open_ended(list: Vec<i32>, front: Vec<i32>, x: i32, y: i32) {
        litter(3);
        fresh!(|a, b, back, items| {
            a in [1, 2, 3, 500, 900];
            b != a;
            appendo(list, [a, b], items);
            litter(2);
            appendo(front, back, items);
            a != 2;
            conda!({ membero(x, back); litter(1); x > 2 } => y == b, _ => { x == 0; y > a });
            litter(2)
        })
    }

    #[tabled]
    fn suffix(list: Vec<u64>, end: Vec<u64>) { litter(3); appendo(_, end, list) }

    fn consulting(n: u64, out: Vec<u64>) {
        fresh!(|list| { sampling(n, [], _, list); suffix(list, _); litter(3); suffix(list, out) })
    }
}

const ROUNDS: u64 = 30_000;
/// Less than a word for each round.
const LIMIT: usize = 200_000;

fn under_each_strategy<T: Logic>(query: impl Fn() -> Query<'static, T>) -> Vec<Query<'static, T>> {
    vec![
        query(),
        query().depth_first(),
        query().breadth_first(),
        query().best_first(|_| 0),
        query().iterative_deepening(),
        query().reordering(),
    ]
}

#[track_caller]
fn is_flat<T: Logic>(expected: &str, query: impl Fn() -> Query<'static, T>) {
    for (index, query) in under_each_strategy(query).into_iter().enumerate() {
        let first = query.max_memory(LIMIT).next().map(|item| item.map(|it| it.to_string()));
        assert_eq!(first, Some(Ok(expected.to_owned())), "under strategy {index}");
    }
}

#[test]
fn a_loop_with_a_state_is_flat() {
    let (last, _) = (0..ROUNDS).fold((0, 1), |(a, b), _| (b, (a + b) % 1000));
    is_flat(&last.to_string(), || run!(|out| fibonacci(ROUNDS, (0, 1), out)));
    is_flat("\"the round 1\"", || run!(|out| texts(ROUNDS, "", out)));
    is_flat("[3, 2, 1]", || run!(|out| rounds(10_001, [1, 2, 3], out)));
}

#[test]
fn a_loop_that_cuts_or_negates_is_flat() {
    is_flat("0", || run!(|out| cutting(ROUNDS, out)));
    is_flat("0", || run!(|out| negating(ROUNDS, out)));
}

#[test]
fn a_loop_whose_rivals_fail_is_flat() {
    for query in under_each_strategy(|| run!(|out| forking(ROUNDS, out))).into_iter().take(4) {
        assert_eq!(query.max_memory(LIMIT).to_vec(), Ok(vec![0]));
    }
}

#[test]
fn a_loop_that_discharges_its_constraints_is_flat() {
    is_flat("0", || run!(|out| constraining(10_000, out)));
}

#[test]
fn a_lazy_list_is_dropped_as_it_is_read() {
    assert_eq!(run!(|out| lazily(ROUNDS, out)).max_memory(LIMIT).to_vec(), Ok(vec![ROUNDS]));
}

#[test]
fn a_loop_that_makes_atoms_is_flat() {
    is_flat("[10000, 20000, 30000]", || run!(|out| atoms(ROUNDS, [], out)));
}

#[test]
fn a_loop_with_plain_parameters_is_flat() {
    is_flat("0", || run!(|out| borrowing(&1, ROUNDS, out)));
    is_flat("0", || run!(|out| applying(next, ROUNDS, out)));
}

#[test]
fn sparse_survivors_are_packed() {
    let kept: Vec<u64> = (1..=ROUNDS / 100).map(|n| n * 100).collect();
    let reversed: Vec<u64> = kept.iter().rev().copied().collect();
    is_flat(&format!("{:?}", (reversed, kept)), || {
        run!(|kept, out| sampling(ROUNDS, [], kept, out))
    });
}

#[test]
fn a_loop_is_flat_after_a_choice_and_inside_a_test() {
    is_flat("2", || {
        run!(|x| {
            membero(x, [1, 2, 3]);
            cutting(ROUNDS, _);
            x == 2
        })
    });
    is_flat("0", || run!(|out| once!(cutting(ROUNDS, out))));
    is_flat("1", || run!(|n| n == count!(|out| cutting(ROUNDS, out))));
}

#[test]
fn loops_that_take_turns_are_flat() {
    let query = run!(|x| {
        membero(x, [1, 2, 3, 4]);
        cutting(ROUNDS, _);
        litter(ROUNDS)
    });
    assert_eq!(query.max_memory(4 * LIMIT).to_vec(), Ok(vec![1, 2, 3, 4]));
}

#[test]
fn a_loop_is_flat_in_a_random_search() {
    let query = run!(|out| cutting(ROUNDS, out)).random(1, 0..=4000);
    assert_eq!(query.max_memory(LIMIT).first(), Ok(Some(0)));
}

#[test]
fn a_limit_that_garbage_has_passed_is_not_reported() {
    let mut query = run!(|out| cutting(ROUNDS, out)).max_steps(30_000);
    assert!(matches!(query.next(), Some(Err(Error::StepLimit { .. }))));
    assert_eq!(query.max_steps(u64::MAX).max_memory(LIMIT / 4).to_vec(), Ok(vec![0]));
}

#[test]
fn terms_that_rust_code_holds_stay_where_they_are() {
    fn later(list: Term<Vec<u64>>, out: Term<Vec<u64>>) -> BoxedGoal<'static> {
        goal! { sampling(300, [], _, list) }.and(delay(move || goal! { appendo(list, list, out) }))
    }
    let query = || {
        run!(|out| {
            litter(3);
            later(_, out);
            litter(3)
        })
    };
    assert_eq!(collect_eagerly(query()).to_vec(), Ok(vec![vec![100, 200, 300, 100, 200, 300]]));
}

#[test]
fn what_is_live_still_meets_the_limit() {
    let outcome = run!(|| hoarding(0, [])).max_memory(LIMIT).holds();
    assert!(matches!(outcome, Err(Error::MemoryLimit { limit: LIMIT, .. })));
}

/// Each answer, with the steps until it.
fn history<T: Logic>(mut query: Query<'_, T>) -> Vec<(String, u64)> {
    let next = || Some((query.next()?.unwrap().to_string(), query.steps()));
    std::iter::from_fn(next).take(40).collect()
}

#[track_caller]
fn is_unchanged<T: Logic>(query: impl Fn() -> Query<'static, T>) {
    let eager = under_each_strategy(|| collect_eagerly(query()));
    for (plain, eager) in under_each_strategy(&query).into_iter().zip(eager) {
        let expected = history(plain);
        assert!(!expected.is_empty());
        assert_eq!(history(eager), expected);
    }
}

#[test]
fn collecting_changes_neither_answers_nor_steps() {
    is_unchanged(|| run!(|front, x, y| open_ended([4, 1], front, x, y)));
    is_unchanged(|| {
        run!(|list, front, x| {
            litter(2);
            appendo(list, _, [5, 6]);
            open_ended(list, front, x, _)
        })
    });
    is_unchanged(|| run!(|out| conde!(constraining(5, out), lazily(5, out), forking(5, out))));
    is_unchanged(|| {
        run!(|out| {
            constraining(3, _);
            once!(constraining(4, out));
            negating(3, _)
        })
    });
    is_unchanged(|| run!(|out| consulting(300, out)));
}
