//! No branch, feature or query sees the state of another.

use super::*;
use kanren::lists::{all_ino, lengtho};
use kanren::{Error, fd};

defrel! {
    #[lazy]
    fn one() -> i32 { 1 }

    #[lazy]
    fn coin() -> i32 { conde!(1, 2) }

    #[tabled]
    fn path(edge: &Facts<(Symbol, Symbol)>, from: Symbol, to: Symbol) {
        conde!(fresh!(|via| { edge(from, via); path(edge, via, to) }), edge(from, to))
    }
}

#[test]
fn inner_searches_and_optima_of_different_branches_stay_apart() {
    let negated = run!(|x: i32| {
        conde!(not!(x == 2), not!(x == 2));
        x == 2
    });
    assert_eq!(negated.breadth_first().to_vec(), Ok(vec![]));
    let counted = run!(|n| fresh!(|x: i32| {
        conde!(n == count!(|y| { y in 1..=2; x != 2 }), n == count!(|y| { y in 1..=3; x != 2 }));
        x == 1
    }));
    assert_eq!(counted.breadth_first().to_vec(), Ok(vec![2, 3]));
    let best =
        run!(|c: i32| conde!(fd::minimise(c, || c in 3..=5), fd::maximise(c, || c in 7..=9)));
    assert_eq!(best.breadth_first().to_vec(), Ok(vec![3, 9]));
}

#[test]
fn an_inner_search_runs_its_own_lazy_calls_and_waits_for_others() {
    assert_eq!(
        printed(run!(|a, all| {
            a == one();
            all == findall!(|y| y == coin())
        })),
        ["(1, [1, 2])"]
    );
    assert_eq!(
        printed(run!(|a, n| {
            a == one();
            n == count!(|y| y == coin())
        })),
        ["(1, 2)"]
    );
    let waits = run!(|y: i32| fresh!(|x| {
        membero(y, [1, 2]);
        x == one();
        not!(x == 2)
    }));
    assert_eq!(printed(waits), ["1", "2"]);
}

#[test]
fn a_constraint_in_a_table_holds_no_unevaluated_call() {
    defrel! {
        #[lazy]
        fn name() -> Symbol { "ann" }
        #[tabled]
        fn stranger(who: Option<Symbol>) { who != Some(name()) }
    }
    assert_eq!(printed(run!(|who| stranger(who))), ["_0 where _0 != Some(\"ann\")"]);
}

#[test]
fn the_order_of_rows_does_not_depend_on_what_was_filled_before() {
    let links = [("d", "a"), ("a", "c"), ("c", "b"), ("b", "d")];
    let edge = &Facts::from_iter(links.map(|(from, to)| (from.into(), to.into())));
    let alone = run!(|to| path(edge, "a", to)).to_vec().unwrap();
    assert_eq!(alone, ["a", "b", "c", "d"]);
    assert_eq!(
        run!(|to| {
            once!(path(edge, "b", _));
            path(edge, "a", to)
        })
        .to_vec(),
        Ok(alone)
    );

    let query = || {
        run!(|from, via, to| {
            membero(from, ["b", "c"]);
            path(edge, from, via);
            edge(via, to)
        })
    };
    for count in 2..10 {
        let shards = query().shards(count).unwrap();
        let found = shards.iter().flat_map(|shard| query().within(shard).depth_first().values());
        assert_eq!(found.collect::<Result<Vec<_>, _>>(), query().depth_first().to_vec());
    }
}

#[test]
fn an_optimum_ignores_goals_that_have_nothing_to_do_with_it() {
    let waiting = run!(|c: i32, y: i32| {
        predicate!(|y| y > 0);
        fd::minimise(c, || c > 5);
        y == 1
    });
    assert_eq!(waiting.to_vec(), Ok(vec![(6, 1)]));
    let wide = run!(|c: i32, y: i32| {
        y > 0;
        predicate!(|y| y == 2_000_000_000);
        fd::minimise(c, || c in 1..=3);
        y == 2_000_000_000
    });
    assert_eq!(wide.max_steps(1000).to_vec(), Ok(vec![(1, 2_000_000_000)]));
    let related = run!(|c: i32| fresh!(|x: i32| {
        x in 1..=3;
        c in 0..=100;
        project!(|x| c == { x * 10 });
        fd::minimise(c, || succeed())
    }));
    assert_eq!(related.to_vec(), Ok(vec![10]));
}

#[test]
fn only_a_cycle_through_a_test_is_unstratified() {
    defrel! {
        #[tabled]
        fn witnessed(x: i32) {
            conde!(x == 0, fresh!(|m: i32| { m in 0..=2; m != x; project!(|m| witnessed(m)) }))
        }
        #[tabled]
        fn beside_an_optimum(x: i32) {
            conde!(x == 0, fresh!(|m: i32, c: i32| {
                m in 0..=2;
                project!(|m| beside_an_optimum(m));
                fd::minimise(c, || c in 1..=2)
            }))
        }
        #[tabled]
        fn forgetful(x: i32) { conde!(x == 0, { x in 1..=3; forget!(forgetful(_)) }) }
        #[tabled]
        fn even(n: i32) {
            n in 0..=4;
            conde!(n == 0, fresh!(|less| { not!(even(less)); n > 0; less == n - 1 }))
        }
    }
    assert_eq!(run!(|| witnessed(1)).holds(), Ok(true));
    assert_eq!(run!(|| beside_an_optimum(1)).holds(), Ok(true));
    assert_eq!(run!(|x| forgetful(x)).to_vec(), Ok(vec![0, 1, 2, 3]));
    assert_eq!(run!(|n| even(n)).to_vec(), Ok(vec![0, 2, 4]));
}

#[test]
fn a_debugger_changes_no_answer_and_no_step() {
    let query = || {
        run!(|x: i32| conde!(membero(x, [1, 2]), x in 3..=5, once!(x == coin()))).breadth_first()
    };
    let run = |mut query: Query<'_, i32>| (query.by_ref().collect::<Vec<_>>(), query.steps());
    assert_eq!(run(query().trace(&[], |_| {})), run(query()));
    assert_eq!(run(query().with_statistics()), run(query()));
    assert_eq!(query().why().unwrap().map(|(answer, _)| Ok(answer)), query().next());
}

#[test]
fn a_query_refuses_the_variables_of_another() {
    fn peek_at(outer: Term<i32>) -> Result<Option<i32>, Error> {
        run!(|copy| copy == outer).first()
    }
    fn is_member(outer: Term<i32>) -> Result<bool, Error> {
        let goal = goal!(membero(outer, [1, 2]));
        run!(|| goal).holds()
    }
    fn is_fact(outer: Term<i32>) -> Result<bool, Error> {
        let facts = Facts::from_iter([1_i32]);
        Query::new(|()| facts(outer)).holds()
    }
    let outcomes = run!(|x: i32| {
        membero(x, [1]);
        predicate!(|| {
            assert_eq!(peek_at(x), Err(Error::ForeignTerm));
            assert_eq!(
                [is_member(x), is_fact(x)],
                [Err(Error::ForeignTerm), Err(Error::ForeignTerm)]
            );
            true
        })
    });
    assert_eq!(outcomes.to_vec(), Ok(vec![1]));
    let by_value = run!(|x: i32| {
        x == 1;
        predicate!(|x| run!(|| membero(x, [1])).holds()?)
    });
    assert_eq!(by_value.to_vec(), Ok(vec![1]));
}

#[test]
fn an_error_that_ends_a_query_is_yielded_once() {
    let mut query = run!(|| not!(fresh!(|y: i32| predicate!(|y| y > 0))));
    assert_eq!(query.by_ref().take(3).count(), 1);
    let mut query = query.max_steps(1000);
    assert_eq!(query.next(), None);
    assert!(matches!(query.to_vec(), Err(Error::Undecided { .. })));
}

#[test]
fn a_limit_names_the_work_that_took_the_steps() {
    fn busiest<T: Logic>(query: Query<'_, T>) -> &'static str {
        match query.depth_first().max_steps(3000).values().find_map(Result::err) {
            Some(Error::StepLimit { busiest, .. }) => busiest[0].relation,
            other => panic!("expected a limit, found {other:?}"),
        }
    }
    let pigeons = run!(|xs: Vec<u8>| {
        lengtho(xs, 13);
        all_ino(xs, 1, 12);
        kanren::lists::distincto(xs)
    });
    assert_eq!(busiest(pigeons), "labelling");
    let creeping =
        run!(|| fresh!(|n, x: i16, y| { one_of!(n, 0..); n > 0; x in 0..=200; x < y; y < x }));
    assert_eq!(busiest(creeping), "propagation");
    assert_eq!(
        busiest(run!(|x: u32| {
            membero(_, [1]);
            one_of!(x, 0..)
        })),
        "goals outside any relation"
    );
}
