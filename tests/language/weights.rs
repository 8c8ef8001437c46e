//! The shares of the turns that clauses are given.

use kanren::prelude::*;

const HEAVY: u32 = 6;

defrel! {
    fn always() { conde!({}, always()) }
    fn never() { never() }

    fn letter(x: char) {
        matche!(x {
            'a' => always(),
            #[weight(3)] 'b' => always(),
            #[weight(HEAVY)] 'c' => always(),
        })
    }

    fn coin() -> bool { conde!(true, #[weight(9)] false) }
}

/// How often each of `values` comes among the first thousand answers, to the nearest ten.
fn tally<T: Logic + PartialEq, const N: usize>(query: Query<'_, T>, values: [T; N]) -> [usize; N] {
    let answers: Vec<T> = query.values().take(1000).map(Result::unwrap).collect();
    values.map(|value| (answers.iter().filter(|answer| **answer == value).count() + 5) / 10 * 10)
}

#[test]
fn clauses_have_turns_in_proportion_to_their_weights() {
    assert_eq!(tally(run!(|x| letter(x)), ['a', 'b', 'c']), [100, 300, 600]);
}

#[test]
fn under_reordering_a_clause_keeps_its_share_in_the_goals_after_it() {
    let query = || {
        run!(|x| {
            x == coin();
            always()
        })
    };
    assert_eq!(tally(query().reordering(), [true, false]), [100, 900]);
    assert_eq!(tally(query(), [true, false]), [500, 500]);
}

#[test]
fn the_lightest_clause_still_has_turns() {
    let query = run!(|x| conde!(
        #[weight(4_000_000_000)]
        never(),
        {
            always();
            x == 1
        }
    ));
    assert_eq!(query.max_steps(100_000).first(), Ok(Some(1)));
}

#[test]
fn a_limit_and_a_trace_leave_the_order_as_it_is() {
    let plain = run!(40, |x| letter(x)).to_vec();
    assert_eq!(run!(40, |x| letter(x)).trace(&[], |_| {}).to_vec(), plain);
}

#[test]
fn weights_reach_past_the_thirty_second_clause() {
    macro_rules! last_is_heavy {
        ($($n:literal)*) => {
            run!(|x: u8| conde!($({ x == $n; always() },)* #[weight(360)] { x == 99; always() }))
        };
    }
    let query = last_is_heavy!(
        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39
    );
    let [heavy] = tally(query, [99]);
    assert!((880..=940).contains(&heavy), "{heavy}");
}
