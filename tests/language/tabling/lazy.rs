//! Tables that give their answers as they find them.

use super::*;

defrel! {
    #[tabled(lazy)]
    fn natural(n: u32) { conde!(n == 0, fresh!(|m| { natural(m); n == m + 1 })) }

    #[tabled(lazy)]
    fn reaches(edge: &Edges, from: u8, to: u8) {
        conde!(fresh!(|via| { reaches(edge, from, via); reaches(edge, via, to) }), edge(from, to))
    }

    fn spin() { spin() }

    /// Its first clause never ends, and its second makes new calls for ever.
    #[tabled(lazy)]
    fn above(floor: u32, n: u32) { conde!(spin(), above(floor + 1, n), n == floor) }
}

#[test]
fn an_endless_table_gives_its_answers_under_every_strategy() {
    for strategy in 0..STRATEGIES {
        assert_eq!(
            with_strategy(run!(5, |n| natural(n)), strategy).to_vec(),
            Ok(vec![0, 1, 2, 3, 4])
        );
        assert_eq!(sorted(with_strategy(run!(3, |n| above(7, n)), strategy)), [7, 8, 9]);
    }
}

#[test]
fn it_takes_turns_with_other_branches() {
    defrel! {
        #[tabled(lazy)]
        fn barren() { spin() }
    }
    let query = || {
        run!(1, |n| conde!(
            barren(),
            {
                natural(_);
                fail()
            },
            natural(n)
        ))
    };
    assert_eq!(query().to_vec(), Ok(vec![0]));
    assert_eq!(query().breadth_first().to_vec(), Ok(vec![0]));
    assert_eq!(
        run!(|n| once!({
            natural(n);
            n > 40
        }))
        .to_vec(),
        Ok(vec![41])
    );
}

#[test]
fn a_finite_one_has_the_answers_of_a_plain_one() {
    for seed in 0..120 {
        let mut random = fastrand::Rng::with_seed(seed);
        let edge =
            &Edges::from_iter((0..random.u8(..10)).map(|_| (random.u8(..6), random.u8(..6))));
        let expected = run!(|from, to| path(edge, from, to)).to_vec().unwrap();
        assert_eq!(
            sorted(with_strategy(run!(|from, to| reaches(edge, from, to)), seed)),
            expected,
            "seed {seed}"
        );
        let lazy = run!(|to| { to in 0..6; not!(reaches(edge, 1, to)) });
        assert_eq!(
            sorted(with_strategy(lazy, seed)),
            sorted(run!(|to| { to in 0..6; not!(path(edge, 1, to)) }))
        );
    }
}

#[test]
fn its_order_does_not_depend_on_other_calls() {
    let edge = &Edges::from_iter([(1, 5), (5, 2), (2, 4), (1, 3), (3, 1), (4, 0)]);
    let alone = run!(|all| all == findall!(|to| reaches(edge, 1, to))).to_vec();
    let later = run!(|all| {
        reaches(edge, 5, 0);
        once!(reaches(edge, 1, _));
        all == findall!(|to| reaches(edge, 1, to))
    });
    assert_eq!(later.to_vec(), alone);
}

#[test]
fn plain_and_lazy_tables_can_call_each_other() {
    defrel! {
        #[tabled(lazy)]
        fn even(n: u8) { conde!(n == 0, fresh!(|m| { odd(m); n == m + 1 })) }
        #[tabled]
        fn odd(n: u8) { fresh!(|m| { even(m); m < 5; n == m + 1 }) }
        #[tabled]
        fn next_square(floor: u32, n: u32) { once!(fresh!(|root| { natural(root); n == root * root; n > floor })) }
    }
    assert_eq!(sorted(run!(|n| even(n))), [0, 2, 4, 6]);
    assert_eq!(sorted(run!(|n| odd(n))), [1, 3, 5]);
    assert_eq!(run!(|n| next_square(50, n)).to_vec(), Ok(vec![64]));
}

#[test]
fn negation_through_its_cycle_is_an_error() {
    defrel! {
        #[tabled(lazy)]
        fn liar() { not!(liar()) }
    }
    assert!(matches!(run!(|| liar()).holds(), Err(Error::Unstratified { relation: "liar", .. })));
}

#[test]
fn it_goes_on_after_a_limit() {
    let mut values = run!(50, |n| natural(n)).max_steps(100).values();
    let mut found: Vec<u32> = values.by_ref().map_while(Result::ok).collect();
    assert!(found.len() < 50);
    found.extend(values.into_query().max_steps(10_000).to_vec().unwrap());
    assert_eq!(found, Vec::from_iter(0..50));
}

#[test]
fn the_limit_error_of_a_plain_table_suggests_it() {
    defrel! {
        #[tabled]
        fn endless(n: u64) { conde!(n == 0, fresh!(|m| { endless(m); n == m + 1 })) }
    }
    let advice = |error: Error| {
        error.to_string().contains("if the table of `endless` has no end, try `#[tabled(lazy)]`")
    };
    assert!(advice(run!(|n| endless(n)).max_steps(500).to_vec().unwrap_err()));
    assert!(advice(run!(|n| endless(n)).max_memory(1 << 20).to_vec().unwrap_err()));
    let edge = &Edges::from_iter([(1, 2)]);
    let error = run!(|| {
        path(edge, 1, 2);
        spin()
    })
    .max_steps(500)
    .holds()
    .unwrap_err();
    assert!(!error.to_string().contains("tabled(lazy)"), "{error}");
}
