//! Binders with tables, facts, inner searches and other types.

use crate::calculus::Expr::{App, Var};
use crate::calculus::{Expr, apply, lam, lambda, var};
use kanren::maps;
use kanren::nominal::{Binder, Name, bind, new_name};
use kanren::prelude::*;
use std::collections::BTreeMap;

defrel! {
    /// Only a table that is up to renaming has an end.
    #[tabled]
    fn identity(expr: Expr) {
        conde!(expr == lam("a", Var("a")), fresh!(|name| {
            identity(_);
            new_name(name);
            expr == lam(name, Var(name))
        }))
    }

    #[tabled]
    fn swapped(x: Expr, y: Expr) { lam("a", x) == lam("b", y) }

    fn nested(times: u32, expr: Expr) -> Expr {
        conde!({ times == 0; expr }, { times > 0; App(nested(times - 1, expr), Var("c")) })
    }

    fn doubled(times: u8, expr: Expr) -> Expr {
        conde!({ times == 0; expr }, { times > 0; doubled(times - 1, App(expr, expr)) })
    }
}

#[test]
fn a_table_has_one_row_for_all_renamings() {
    assert_eq!(run!(|q| identity(q)).to_vec().unwrap(), [lambda("z", var("z"))]);
}

#[test]
fn a_row_carries_its_open_constraints() {
    let later = run!(|y| fresh!(|x| {
        swapped(x, y);
        x == App(Var("a"), Var("c"))
    }));
    assert_eq!(later.to_vec().unwrap(), [apply(var("b"), var("c"))]);
    assert_eq!(
        run!(|x| {
            swapped(x, _);
            x == Var("b")
        })
        .count(),
        0
    );
}

#[test]
fn facts_are_found_up_to_renaming() {
    let known: Facts<(Expr, u8)> =
        Facts::from_iter([(lambda("a", var("a")), 1), (lambda("a", var("b")), 2)]);
    assert_eq!(run!(|n| known(lam("c", Var("c")), n)).to_vec().unwrap(), [1]);
    assert_eq!(run!(|body| known(lam("c", body), 2)).to_vec().unwrap(), [var("b")]);
}

#[test]
fn inner_searches_wait_for_a_body_and_bring_constraints_out() {
    let differs = run!(|x| {
        not!(lam("a", x) == lam("b", Var("b")));
        conde!(x == Var("a"), x == Var("b"))
    });
    assert_eq!(differs.to_vec().unwrap(), [var("b")]);
    let gathered =
        run!(|q| { [(Var("a"), q)] == findall!(|pair| fresh!(|x| pair == (x, lam("a", x)))) });
    assert_eq!(gathered.to_vec().unwrap(), [lambda("z", var("z"))]);
}

#[test]
fn the_keys_of_a_map_are_renamed() {
    let map = |keys: [&str; 4]| BTreeMap::from_iter(keys.map(Name::new).into_iter().zip(0_u8..));
    let before = map(["a", "b", "c", "d"]);
    let after = run!(|after: BTreeMap<Name, u8>| fresh!(|name| {
        bind(name, before) == bind("z", after);
        name == "a";
        maps::geto(after, "z", 0)
    }));
    assert_eq!(after.to_vec().unwrap(), [map(["z", "b", "c", "d"])]);
}

#[test]
fn numbers_under_a_binder_keep_their_constraints() {
    let query = run!(|n: u8| fresh!(|binder: Binder<(Name, u8)>, m| {
        binder == bind("a", ("a", n));
        binder == bind("b", (_, m));
        m in 3..=4
    }));
    assert_eq!(query.to_vec().unwrap(), [3, 4]);
}

#[test]
fn shared_parts_are_renamed_once() {
    let query = run!(|| fresh!(|x, y| {
        x == doubled(60, Var("a"));
        y == doubled(60, Var("b"));
        lam("a", x) == lam("b", y)
    }));
    assert!(query.holds().unwrap());
}

#[test]
fn a_deep_body_needs_no_stack() {
    let query = run!(|| fresh!(|x, y, hole| {
        x == nested(50_000, hole);
        lam("a", x) == lam("b", y);
        hole == Var("a");
        y == nested(50_000, Var("b"))
    }));
    assert!(query.holds().unwrap());
}

#[test]
fn a_constant_of_eigen_can_be_bound_but_not_escape() {
    let bound = run!(|q| eigen!(|name| q == lam(name, Var(name))));
    assert_eq!(bound.to_vec().unwrap(), [lambda("a", var("a"))]);
    assert_eq!(run!(|q| eigen!(|name| q == lam("a", Var(name)))).count(), 0);
}
