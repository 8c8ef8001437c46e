//! Searches inside a relation: `findall!`, the aggregates, `not!` and `forall!`.

use super::*;
use kanren::Error;

#[test]
fn aggregates_summarise_a_search() {
    let items = vec![3, 1, 3, 2];
    assert_eq!(printed(run!(|q| q == findall!(|x| membero(x, items)))), ["[3, 1, 3, 2]"]);
    assert_eq!(printed(run!(|q| q == distinct!(|x| membero(x, items)))), ["[3, 1, 2]"]);
    assert_eq!(printed(run!(|q| q == sorted_set!(|x| membero(x, items)))), ["[1, 2, 3]"]);
    assert_eq!(printed(run!(|q| q == count!(|x| membero(x, items)))), ["4"]);
    assert_eq!(printed(run!(|q| q == sum!(|x| membero(x, items)))), ["9"]);
    assert_eq!(
        printed(run!(|q| q == (min!(|x| membero(x, items)), max!(|x| membero(x, items))))),
        ["(1, 3)"]
    );
    assert_eq!(printed(run!(|q: i32| q == min!(|x| membero(x, [])))), NONE);
    assert_eq!(printed(run!(|q: u8| q == sum!(|x| membero(x, [200, 100])))), NONE);
}

#[test]
fn an_inner_search_waits_for_an_outer_variable() {
    let late = run!(|last| fresh!(|front| {
        last == findall!(|e| appendo(front, [e], [3, 4, 5]));
        front == [3, 4]
    }));
    assert_eq!(printed(late), ["[5]"]);

    let never = run!(|last, front| last == findall!(|e| appendo(front, [e], [3, 4, 5])));
    let error = never.to_vec().unwrap_err();
    assert!(
        matches!(error, Error::Undecided { goal: "findall!", variable: Some("front"), .. }),
        "{error}"
    );
}

#[test]
fn negation_does_not_depend_on_goal_order() {
    assert_eq!(
        printed(run!(|x| {
            not!(membero(x, [1, 3]));
            membero(x, [1, 2, 3])
        })),
        ["2"]
    );
    assert_eq!(
        printed(run!(|x| {
            membero(x, [1, 2, 3]);
            not!(membero(x, [1, 3]))
        })),
        ["2"]
    );
    let open = run!(|x| not!(membero(x, [1, 3]))).to_vec();
    assert!(matches!(open, Err(Error::Undecided { goal: "not!", variable: Some("x"), .. })));
}

#[test]
fn for_all_checks_every_answer_of_its_condition() {
    let query = run!(|limit| {
        forall!(|x| membero(x, [1, 5, 3]) => x < limit);
        membero(limit, [4, 5, 6, 7])
    });
    assert_eq!(printed(query), ["6", "7"]);
}

#[test]
fn an_endless_inner_search_hides_no_other_branch_and_keeps_to_the_limits() {
    assert_eq!(
        printed(run!(1, |x| conde!(
            {
                not!(nevero());
                x == 1
            },
            membero(x, [2])
        ))),
        ["2"]
    );
    let endless = run!(|all| all == findall!(|n| nato(n))).max_steps(1000);
    assert!(matches!(endless.to_vec(), Err(Error::StepLimit { .. })));
}

#[test]
fn negations_nest_without_using_the_stack() {
    defrel! {
        fn even(n: u32) {
            conde!(n == 0, { 0 < n; not!(even(n - 1)) })
        }
    }
    assert_eq!(run!(|| even(20_000)).depth_first().holds(), Ok(true));
    assert_eq!(run!(|| even(2_001)).holds(), Ok(false));
}

#[test]
fn constraints_that_may_not_hold_do_not_refute_a_negation() {
    let query = run!(|| not!(fresh!(|x: f64, y| {
        x * x < y;
        y < 0.0
    })));
    assert!(matches!(query.holds(), Err(Error::Undecided { goal: "not!", .. })));
}

#[test]
fn the_extremes_of_floats_pass_over_nan_wherever_it_is() {
    for items in [[f64::NAN, 1.0, 2.0], [1.0, f64::NAN, 2.0], [1.0, 2.0, f64::NAN]] {
        let query = run!(|q| q == (min!(|x| membero(x, items)), max!(|x| membero(x, items))));
        assert_eq!(query.to_vec(), Ok(vec![(1.0, 2.0)]));
    }
}
