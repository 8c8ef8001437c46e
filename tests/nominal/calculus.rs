//! The λ-calculus: substitution and simple types.

use crate::printed;
use kanren::nominal::{Binder, Name, bind, new_name, not_free};
use kanren::prelude::*;

#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Var(Name),
    App(Box<Expr>, Box<Expr>),
    Lam(Binder<Expr>),
}

#[derive(Logic, Clone, Debug, PartialEq)]
pub enum Type {
    Base,
    Arrow(Box<Type>, Box<Type>),
}

pub fn var(name: &str) -> Expr {
    Expr::Var(Name::new(name))
}

pub fn apply(function: Expr, argument: Expr) -> Expr {
    Expr::App(Box::new(function), Box::new(argument))
}

pub fn lambda(name: &str, body: Expr) -> Expr {
    Expr::Lam(Binder::new(Name::new(name), body))
}

defrel! {
    pub fn lam(name: Name, body: Expr) -> Expr { Expr::Lam(bind(name, body)) }

    /// `expr` with `new` for each free `old`.
    fn substitute(expr: Expr, old: Name, new: Expr) -> Expr {
        matche!(expr {
            Expr::Var({old}) => new,
            Expr::Var(other) => { other != old; expr },
            Expr::App(f, x) => Expr::App(substitute(f, old, new), substitute(x, old, new)),
            Expr::Lam(binder) => fresh!(|name, body| {
                new_name(name);
                not_free(name, (old, new));
                bind(name, body, binder);
                lam(name, substitute(body, old, new))
            }),
        })
    }

    fn look_up(context: Vec<(Name, Type)>, name: Name) -> Type {
        matche!(context {
            [({name}, found), ..] => found,
            [(other, _), ..rest] => { other != name; look_up(rest, name) },
        })
    }

    fn has_type(context: Vec<(Name, Type)>, expr: Expr, of: Type) {
        matche!(expr {
            Expr::Var(name) => look_up(context, name, of),
            Expr::Lam(binder) => fresh!(|name, body, from, to| {
                of == Type::Arrow(from, to);
                new_name(name);
                bind(name, body, binder);
                has_type([(name, from), ..context], body, to)
            }),
            Expr::App(f, x) => fresh!(|from| {
                has_type(context, f, Type::Arrow(from, of));
                has_type(context, x, from)
            }),
        })
    }
}

#[test]
fn substitution_does_not_capture() {
    let results = run!(|q| q == substitute(lam("a", Expr::Var("b")), "b", Expr::Var("a")));
    let results = results.to_vec().unwrap();
    assert_eq!(results, [lambda("c", var("a"))]);
    assert_ne!(results, [lambda("a", var("a"))]);
}

#[test]
fn substitution_runs_backwards() {
    let result = lambda("c", var("a"));
    let sources = run!(2, |q| substitute(q, "b", Expr::Var("a"), result)).to_vec().unwrap();
    assert_eq!(sources, [lambda("c", var("b")), lambda("c", var("a"))]);
}

#[test]
fn self_application_has_no_type() {
    let omega = lambda("c", apply(var("c"), var("c")));
    assert!(!run!(|of| has_type([], omega, of)).holds().unwrap());
}

#[test]
fn an_inner_binder_hides_an_outer_one() {
    let second = lambda("a", lambda("a", var("a")));
    assert_eq!(
        printed(run!(|of| has_type([], second, of))),
        ["Type::Arrow(_0, Type::Arrow(_1, _1))"]
    );
}

#[test]
fn the_checker_generates_distinct_closed_terms() {
    let terms = run!(40, |expr| has_type([], expr, _)).to_vec().unwrap();
    assert_eq!(terms[0], lambda("x", var("x")));
    assert_eq!(terms.iter().collect::<std::collections::HashSet<_>>().len(), 40);
    for expr in terms {
        assert!(run!(|of| has_type([], expr, of)).holds().unwrap(), "{expr:?}");
    }
}
