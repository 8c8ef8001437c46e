//! `==` and `!=` on binders, and what remains of them in answers.

use crate::calculus::Expr::{App, Lam, Var};
use crate::calculus::{Expr, apply, lam, lambda, var};
use crate::printed;
use kanren::Error;
use kanren::nominal::{Binder, Name, bind, new_name, not_free};
use kanren::prelude::*;

#[test]
fn equality_is_up_to_renaming() {
    let first = run!(|| lam("a", lam("b", Var("a"))) == lam("c", lam("d", Var("c"))));
    assert!(first.holds().unwrap());
    let second = run!(|| lam("a", lam("b", Var("a"))) == lam("c", lam("d", Var("d"))));
    assert!(!second.holds().unwrap());
}

#[test]
fn one_unknown_cannot_be_both_bound_names() {
    let query = run!(|x| fresh!(|a, b| {
        new_name(a);
        new_name(b);
        lam(a, lam(b, App(x, Var(b)))) == lam(b, lam(a, App(Var(a), x)))
    }));
    assert_eq!(query.count(), 0);
}

#[test]
fn unknowns_get_the_names_of_their_own_side() {
    let query = run!(|x, y| {
        lam("a", lam("b", App(y, Var("b")))) == lam("b", lam("a", App(Var("a"), x)))
    });
    assert_eq!(query.to_vec().unwrap(), [(var("a"), var("b"))]);
}

#[test]
fn equality_waits_on_unknown_parts() {
    let swapped = run!(|y| fresh!(|x| {
        lam("a", x) == lam("b", y);
        x == App(Var("a"), Var("c"))
    }));
    assert_eq!(swapped.to_vec().unwrap(), [apply(var("b"), var("c"))]);
    assert_eq!(
        run!(|x| {
            lam("a", x) == lam("b", _);
            x == Var("b")
        })
        .count(),
        0
    );
}

#[test]
fn an_unknown_name_is_found_or_excluded() {
    assert_eq!(printed(run!(|n| lam(n, Var("a")) == lam("b", Var("b")))), [r#""a""#]);
    assert_eq!(
        printed(run!(|n| lam(n, Var("a")) == lam("b", Var("a")))),
        [r#"_0 where _0 != "a""#]
    );
    assert_eq!(
        printed(run!(|q| fresh!(|n| q == lam(n, Var(n))))),
        ["Expr::Lam(Binder(Expr::Var(#0)))"]
    );
}

#[test]
fn one_name_and_one_binder_have_one_body() {
    assert_eq!(printed(run!(|x, y| lam("a", x) == lam("a", y)))[0].get(..8), Some("(_0, _0)"));
    assert_eq!(run!(|x| lam("a", x) != lam("a", x)).count(), 0);
    assert_eq!(
        run!(|n, m, x| {
            lam(n, x) != lam(m, x);
            n == m
        })
        .count(),
        0
    );
}

#[test]
fn no_term_holds_a_renaming_of_itself() {
    assert_eq!(run!(|x| x == lam("a", x)).count(), 0);
    assert_eq!(
        run!(|x, y| {
            x == lam("a", y);
            y == lam("b", x)
        })
        .count(),
        0
    );
    assert_eq!(
        run!(|x, y| {
            lam("a", x) == lam("b", y);
            x == App(y, y)
        })
        .count(),
        0
    );
    let at_once = run!(|x, y, z, w| {
        lam("a", x) == lam("b", y);
        lam("a", z) == lam("b", w);
        (x, z) == (App(w, w), App(y, y))
    });
    assert_eq!(at_once.count(), 0);
}

#[test]
fn a_name_is_kept_from_being_free() {
    assert!(run!(|| not_free("a", lam("a", Var("a")))).holds().unwrap());
    assert!(!run!(|| not_free("a", lam("b", Var("a")))).holds().unwrap());
    assert_eq!(
        run!(|x| {
            not_free("a", lam("b", x));
            x == Var("a")
        })
        .count(),
        0
    );
    let open = run!(|n| not_free(n, lam("b", App(Var("b"), Var("c")))));
    assert_eq!(printed(open), [r#"_0 where _0 != "c""#]);
}

#[test]
fn absento_is_up_to_renaming() {
    let whole = lambda("a", apply(var("a"), lambda("b", var("b"))));
    assert!(run!(|| absento(Var("a"), whole)).holds().unwrap());
    assert!(!run!(|| absento(lam("c", Var("c")), whole)).holds().unwrap());
}

#[test]
fn an_answer_shows_what_is_open() {
    assert_eq!(
        printed(run!(|x, q| q == lam("a", x))),
        [r#"(_0, Expr::Lam(Binder(_1))) where _1 == _0["a" := #0]"#]
    );
    assert_eq!(printed(run!(|_q: Expr| Lam(_) == lam("a", _))), ["_0"]);
}

#[test]
fn new_names_differ_and_print_alike_on_every_run() {
    let pair = || {
        run!(|a, b| {
            new_name(a);
            b == new_name()
        })
    };
    assert_eq!(printed(pair()), ["(name0, name1)"]);
    assert_eq!(printed(pair()), ["(name0, name1)"]);
    let (earlier, _): (Name, Name) = pair().first().unwrap().unwrap();
    assert!(!run!(|| new_name(earlier)).holds().unwrap());
}

#[test]
fn unknown_names_are_searched_to_the_end() {
    // A binder of a lone name either binds it or does not, so there is no third.
    let three = run!(|| fresh!(|p: Binder<Name>, q: Binder<Name>, r: Binder<Name>| {
        (p, q, r) == (bind(_, "a"), bind(_, "a"), bind(_, "a"));
        p != q;
        q != r;
        p != r
    }));
    assert!(!three.holds().unwrap());
    assert!(run!(|| lam(_, Var("a")) != lam(_, Var("a"))).holds().unwrap());
}

defrel! {
    /// Without either name, both sides are the same.
    fn impossible(x: Expr) {
        not_free("a", x);
        not_free("b", x);
        lam("a", x) != lam("b", x)
    }

    #[tabled]
    fn impossible_in_table(n: u8) { n == 1; impossible(_) }
}

#[test]
fn an_open_constraint_that_may_not_hold_is_no_yes() {
    assert!(run!(|x, y| lam("a", x) != lam("b", y)).holds().unwrap());
    let outcomes = [
        run!(|x| impossible(x)).holds(),
        run!(|| impossible(_)).holds(),
        run!(|| not!(impossible(_))).holds(),
        run!(|| conda!(impossible(_) => succeed(), _ => fail())).holds(),
        run!(|n| impossible_in_table(n)).holds(),
    ];
    for outcome in outcomes {
        assert!(matches!(outcome, Err(Error::Undecided { .. })), "{outcome:?}");
    }
}
