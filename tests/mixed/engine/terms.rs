//! The goals that give terms their values.

use super::definitions::{eager_function, lazy_function, tabled_function};
use super::{Part, enter_one, name, name_three, name_two};
use crate::program::{Aggregate, Evaluation, Expr, Operator, Variable};
use crate::scope::{Erased, Scope, Typed, at_type};
use crate::value::{Constructor, Shape, Type};
use kanren::goal::eq;
use kanren::prelude::*;

/// The goal that `target` is a value of `term`.
pub fn equate<'p, T: Typed>(target: Term<T>, term: &'p Expr, scope: &Scope<'p>) -> BoxedGoal<'p> {
    match term {
        Expr::Variable(x) => eq(target, scope.term::<T>(*x)).boxed(),
        Expr::Constant(value) => eq(target, T::from_value(value)).boxed(),
        Expr::Construct(constructor, fields) => {
            construct(T::erase(target), *constructor, fields, scope)
        }
        Expr::Arithmetic(operator, operands) => {
            let result = i32::restore(T::erase(target));
            name_two(operands, scope, move |a, b| compute(*operator, a, b, result))
        }
        Expr::IsEqual(of, terms) => {
            at_type!(of, is_equal(bool::restore(T::erase(target)), terms, scope))
        }
        Expr::IsLessOrNot(terms) => {
            let truth = bool::restore(T::erase(target));
            name_three(terms, scope, move |a: Term<i32>, b: Term<i32>, flag: Term<bool>| {
                goal! { truth == (a < b || !flag) }
            })
        }
        Expr::Cast(truth) => {
            let number = i32::restore(T::erase(target));
            name(truth, scope, move |truth: Term<bool>| goal! { number == truth as i32 })
        }
        &Expr::Apply(number, ref argument) => {
            let program = scope.program;
            name(argument, scope, move |x: Term<i32>| match program.functions[number].evaluation {
                Evaluation::Eager => goal! { target == eager_function(program, number, x) }.boxed(),
                Evaluation::Lazy => goal! { target == lazy_function(program, number, x) }.boxed(),
                Evaluation::Tabled => {
                    goal! { target == tabled_function(program, number, x) }.boxed()
                }
            })
        }
        Expr::Digest(x) => at_type!(x.of, digest(*x, i32::restore(T::erase(target)), scope)),
        Expr::Aggregate(aggregate, item, goal) => {
            let body = Part { variables: std::slice::from_ref(item), goal, scope: scope.in_test() };
            gather(T::erase(target), *aggregate, body)
        }
    }
}

fn is_equal<'p, T: Typed>(
    truth: Term<bool>,
    terms: &'p [Expr; 2],
    scope: &Scope<'p>,
) -> BoxedGoal<'p> {
    name_two(terms, scope, move |a: Term<T>, b: Term<T>| goal! { truth == (a == b) })
}

fn digest<'p, T: Typed>(x: Variable, result: Term<i32>, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let x = scope.term::<T>(x);
    project!(|x| result == { x.to_value().digest() }).boxed()
}

fn construct<'p>(
    target: Erased,
    constructor: Constructor,
    fields: &'p [Expr],
    scope: &Scope<'p>,
) -> BoxedGoal<'p> {
    let pair = || fields.try_into().expect("the constructor has two fields");
    match (constructor, target) {
        (Constructor::None, Erased::Option(x)) => goal! { x == None }.boxed(),
        (Constructor::Some, Erased::Option(x)) => {
            name(&fields[0], scope, move |n: Term<i32>| goal! { x == Some(n) })
        }
        (Constructor::Nil, Erased::List(x)) => goal! { x == [] }.boxed(),
        (Constructor::Cons, Erased::List(x)) => {
            name_two(pair(), scope, move |head: Term<i32>, tail: Term<Vec<i32>>| {
                goal! { x == [head, ..tail] }
            })
        }
        (Constructor::Dot, Erased::Shape(x)) => goal! { x == Shape::Dot }.boxed(),
        (Constructor::Line, Erased::Shape(x)) => {
            name(&fields[0], scope, move |n: Term<i32>| goal! { x == Shape::Line(n) })
        }
        (Constructor::Flag, Erased::Shape(x)) => {
            name_two(pair(), scope, move |is_up: Term<bool>, n: Term<i32>| {
                goal! { x == Shape::Flag(is_up, n) }
            })
        }
        _ => panic!("{constructor:?} builds another type"),
    }
}

fn compute(
    operator: Operator,
    a: Term<i32>,
    b: Term<i32>,
    result: Term<i32>,
) -> BoxedGoal<'static> {
    match operator {
        Operator::Add => goal! { result == a + b }.boxed(),
        Operator::Subtract => goal! { result == a - b }.boxed(),
        Operator::Multiply => goal! { result == a * b }.boxed(),
        Operator::Divide => goal! { result == a / b }.boxed(),
        Operator::Remainder => goal! { result == a % b }.boxed(),
        Operator::Min => goal! { result == min(a, b) }.boxed(),
        Operator::Max => goal! { result == max(a, b) }.boxed(),
        Operator::Distance => goal! { result == abs(a - b) }.boxed(),
    }
}

fn gather(target: Erased, aggregate: Aggregate, body: Part<'_>) -> BoxedGoal<'_> {
    match (aggregate, target) {
        (Aggregate::Findall, Erased::List(list)) => {
            goal! { sort(findall!(|x: i32| enter_one(&body, x)), list) }.boxed()
        }
        (Aggregate::Distinct, Erased::List(list)) => {
            goal! { sort(distinct!(|x: i32| enter_one(&body, x)), list) }.boxed()
        }
        (Aggregate::SortedSet, Erased::List(list)) => {
            goal! { list == sorted_set!(|x: i32| enter_one(&body, x)) }.boxed()
        }
        (Aggregate::Count, Erased::Int(n)) => fresh!(|count| {
            count == count!(|x: i32| enter_one(&body, x));
            narrow(count, n)
        })
        .boxed(),
        (Aggregate::Sum, Erased::Int(n)) => {
            goal! { n == sum!(|x: i32| enter_one(&body, x)) }.boxed()
        }
        (Aggregate::Min, Erased::Int(n)) => {
            goal! { n == min!(|x: i32| enter_one(&body, x)) }.boxed()
        }
        (Aggregate::Max, Erased::Int(n)) => {
            goal! { n == max!(|x: i32| enter_one(&body, x)) }.boxed()
        }
        _ => panic!("{aggregate:?} gives another type"),
    }
}

defrel! {
    fn sort(items: Vec<i32>, rising: Vec<i32>) {
        project!(|items| rising == { let mut copy = items.clone(); copy.sort_unstable(); copy })
    }

    fn narrow(count: usize, n: i32) { project!(|count| n == { count as i32 }) }
}
