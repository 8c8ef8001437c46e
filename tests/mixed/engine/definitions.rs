//! The relations and functions of a program, as one definition for each attribute.

use super::terms::equate;
use super::{build, name_two};
use crate::program::{self, Expr, Program};
use crate::scope::{Scope, Typed};
use kanren::goal::any;
use kanren::prelude::*;

defrel! {
    fn plain_relation<T: Typed>(program: &Program, number: usize, first: i32, second: T) {
        project!(|number| relation_body(program, &program.relations[number], first, second))
    }

    #[tabled]
    fn tabled_relation<T: Typed>(program: &Program, number: usize, first: i32, second: T) {
        project!(|number| relation_body(program, &program.relations[number], first, second))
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
    let program::Relation { parameters, body, .. } = relation;
    build(body, &Scope::new(program).with(parameters[0], first).with(parameters[1], second))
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
    let program = scope.program;
    name_two(terms, scope, move |a: Term<i32>, b: Term<T>| {
        if program.relations[number].is_tabled {
            goal! { tabled_relation(program, number, a, b) }.boxed()
        } else {
            goal! { plain_relation(program, number, a, b) }.boxed()
        }
    })
}
