//! The relations and functions of a program, as one definition for each attribute.

use super::terms::equate;
use super::{build, name_two};
use crate::census::{calling, filling};
use crate::program::{self, Expr, Keep, Program, Table};
use crate::scope::{Scope, Typed};
use kanren::goal::{any, fresh, if_else};
use kanren::prelude::*;

defrel! {
    fn plain_relation<T: Typed>(program: &Program, number: usize, first: i32, second: T) {
        project!(|number| relation_body(program, &program.relations[number], first, second))
    }

    #[tabled]
    fn tabled_relation<T: Typed>(program: &Program, number: usize, first: i32, second: T) {
        project!(|number| relation_body(program, &program.relations[number], first, second))
    }

    #[tabled(lazy)]
    fn lazy_relation<T: Typed>(program: &Program, number: usize, first: i32, second: T) {
        project!(|number| relation_body(program, &program.relations[number], first, second))
    }

    #[tabled(min)]
    fn least<K: Typed, R: Typed>(program: &Program, number: usize, key: K) -> R {
        fresh!(|value| { project!(|number| candidates(program, &program.relations[number], key, value)); value })
    }

    #[tabled(max)]
    fn greatest<K: Typed, R: Typed>(program: &Program, number: usize, key: K) -> R {
        fresh!(|value| { project!(|number| candidates(program, &program.relations[number], key, value)); value })
    }

    #[tabled(join = |a, b| R::from_value(&a.to_value().join(&b.to_value())))]
    fn joined<K: Typed, R: Typed>(program: &Program, number: usize, key: K) -> R {
        fresh!(|value| { project!(|number| candidates(program, &program.relations[number], key, value)); value })
    }

    pub fn eager_function<T: Typed>(program: &Program, number: usize, argument: i32) -> T {
        fresh!(|value| {
            project!(|number| function_body(program, &program.functions[number], argument, value));
            value
        })
    }

    #[lazy]
    pub fn lazy_function<T: Typed>(program: &Program, number: usize, argument: i32) -> T {
        eager_function(program, number, argument)
    }

    #[tabled]
    pub fn tabled_function<T: Typed>(program: &Program, number: usize, argument: i32) -> T {
        eager_function(program, number, argument)
    }
}

fn relation_body<'p, T: Typed>(
    program: &'p Program,
    relation: &'p program::Relation,
    first: Term<i32>,
    second: Term<T>,
) -> BoxedGoal<'p> {
    let program::Relation { table, parameters, body } = relation;
    let number = program.relations.iter().position(|other| std::ptr::eq(other, relation));
    let number = number.expect("the relation is the program's");
    let mut scope = Scope::new(program).with(parameters[0], first).with(parameters[1], second);
    scope.caller = Some(number);
    let body = build(body, &scope);
    if program.is_counted && table.is_some() {
        return goal! { filling(number, first, second) }.and(body);
    }
    body
}

/// The values of which a table keeps the best.
fn candidates<'p, K: Typed, R: Typed>(
    program: &'p Program,
    relation: &'p program::Relation,
    key: Term<K>,
    value: Term<R>,
) -> BoxedGoal<'p> {
    match relation.table {
        Some(Table::Best(_, 0)) => {
            relation_body(program, relation, i32::restore(R::erase(value)), key)
        }
        _ => relation_body(program, relation, i32::restore(K::erase(key)), value),
    }
}

fn function_body<'p, T: Typed>(
    program: &'p Program,
    function: &'p program::Function,
    argument: Term<i32>,
    result: Term<T>,
) -> BoxedGoal<'p> {
    let scope = &Scope::new(program).with(function.parameter, argument);
    let clauses = function.clauses.iter();
    any(clauses.map(|(goal, value)| build(goal, scope).and(equate(result, value, scope))))
}

pub fn call<'p, T: Typed>(number: usize, terms: &'p [Expr; 2], scope: &Scope<'p>) -> BoxedGoal<'p> {
    let site = Site::of(scope);
    name_two(terms, scope, move |a: Term<i32>, b: Term<T>| site.call(number, a, b))
}

/// Holds once, after completing the relation's most general table.
pub fn fill<'p, T: Typed>(number: usize, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let site = Site::of(scope);
    let general = fresh(move |(a, b): (Term<i32>, Term<T>)| site.call(number, a, b));
    if_else(general.and(fail()), fail(), succeed()).boxed()
}

/// Where a call stands.
#[derive(Clone, Copy)]
struct Site<'p> {
    program: &'p Program,
    caller: Option<usize>,
    is_in_test: bool,
}

impl<'p> Site<'p> {
    fn of(&Scope { program, caller, is_in_test, .. }: &Scope<'p>) -> Self {
        Site { program, caller, is_in_test }
    }

    fn call<T: Typed>(self, number: usize, a: Term<i32>, b: Term<T>) -> BoxedGoal<'p> {
        let Site { program, caller, is_in_test } = self;
        let call = match program.relations[number].table {
            None => return goal! { plain_relation(program, number, a, b) }.boxed(),
            Some(Table::Plain) => goal! { tabled_relation(program, number, a, b) }.boxed(),
            Some(Table::Lazy) => goal! { lazy_relation(program, number, a, b) }.boxed(),
            Some(Table::Best(keep, 0)) => best(program, number, keep, b, a),
            Some(Table::Best(keep, _)) => best(program, number, keep, a, b),
        };
        if program.is_counted {
            return goal! { calling(number, a, b, caller, is_in_test) }.and(call);
        }
        call
    }
}

fn best<K: Typed, R: Typed>(
    program: &Program,
    number: usize,
    keep: Keep,
    key: Term<K>,
    value: Term<R>,
) -> BoxedGoal<'_> {
    match keep {
        Keep::Min => goal! { least(program, number, key, value) }.boxed(),
        Keep::Max => goal! { greatest(program, number, key, value) }.boxed(),
        Keep::Join => goal! { joined(program, number, key, value) }.boxed(),
    }
}
