//! A program as goals of the engine, built at run time by the same macros that a user writes.

mod definitions;
mod terms;

use crate::program::{Binder, Direction, Expr, Goal as Form, Program, Row, Variable};
use crate::rules::Rule;
use crate::scope::{Erased, Scope, Typed, at_type};
use crate::value::{Shape, Type, Value};
use definitions::{call, fill};
use kanren::goal::{all, eq, fresh, ne};
use kanren::lists::membero;
use kanren::prelude::*;
use kanren::{cons, fd};
use std::rc::Rc;
use terms::equate;

pub fn query(program: &Program) -> Query<'_, Row> {
    Query::new(move |row: Term<Row>| {
        introduce(&program.variables, &Scope::new(program), move |scope| {
            show(&program.shown, row, scope).and(build(&program.goal, scope))
        })
    })
}

/// Completes the most general table of a relation, and has no answer.
pub fn general_query(program: &Program, number: usize) -> Query<'_, Row> {
    let of = program.relations[number].parameters[1].of;
    Query::new(move |_: Term<Row>| at_type!(of, fill(number, &Scope::new(program))).and(fail()))
}

defrel! {
    /// Holds once, after making terms, a constraint and a choice that nothing needs.
    fn litter() {
        fresh!(|head: i32, junk: Vec<i32>| {
            junk == [head, 1];
            head != 2;
            conde!(starts_with(junk, 2), starts_with(junk, 3))
        })
    }

    fn starts_with(list: Vec<i32>, head: i32) { list == [head, ..] }
}

fn build<'p>(form: &'p Form, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let goal = build_form(form, scope);
    let is_littered = scope.program.has_litter && matches!(form, Form::Equal(..) | Form::Call(..));
    if is_littered { litter().and(goal) } else { goal }
}

fn build_form<'p>(form: &'p Form, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let part = |goal| Part { variables: &[], goal, scope: scope.clone() };
    let test = |goal| Part { variables: &[], goal, scope: scope.in_test() };
    match form {
        Form::Equal(of, terms) => at_type!(of, equal(terms, scope)),
        Form::Differ(of, terms) => at_type!(of, differ(terms, scope)),
        Form::Less(terms) => name_two(terms, scope, |a: Term<i32>, b| goal! { a < b }),
        Form::AtMost(terms) => name_two(terms, scope, |a: Term<i32>, b| goal! { a <= b }),
        Form::Linear(terms) => {
            name_three(terms, scope, |a: Term<i32>, b, c| goal! { 2 * a - b <= c + 1 })
        }
        &Form::InRange(x, low, high) => {
            let x = scope.term::<i32>(x);
            goal! { x in low..=high }.boxed()
        }
        Form::InSet(x, values) => {
            let x = scope.term::<i32>(*x);
            goal! { x in values }.boxed()
        }
        Form::OneOf(x, values) => at_type!(x.of, one_of(*x, values, scope)),
        Form::Member(x, values) => at_type!(x.of, member(*x, values, scope)),
        Form::AllDifferent(list) => name(list, scope, fd::all_different::<i32>),
        Form::Sum(terms) => name_two(terms, scope, fd::sum::<i32>),
        Form::Element(terms) => name_three(terms, scope, fd::element::<i32, i32>),
        Form::Table(list, rows) => {
            name(list, scope, move |list: Term<Vec<i32>>| goal! { fd::table(list, rows) })
        }
        Form::Rule(rule, terms) => name_all(terms, Vec::new(), scope, *rule),
        Form::InTruths(x) => {
            let x = scope.term::<bool>(*x);
            goal! { x in [false, true] }.boxed()
        }
        &Form::Search(x, seed) => {
            let x = scope.term::<i32>(x);
            goal! { fd::search([x], seed) }.boxed()
        }
        Form::Fact(terms) => {
            let facts = &scope.program.pairs.facts;
            name_two(terms, scope, move |a: Term<i32>, b: Term<i32>| goal! { facts(a, b) })
        }
        Form::NestedFact(of, [first, second]) => {
            let nested = &scope.program.nested.facts;
            let inner = scope.clone();
            name(first, scope, move |a: Term<i32>| {
                let scope = inner.clone();
                fresh(move |cell: Term<Value>| {
                    at_type!(of, wrap(cell, second, &scope)).and(goal! { nested(a, cell) })
                })
            })
        }
        Form::Fill(number) => {
            at_type!(scope.program.relations[*number].parameters[1].of, fill(*number, scope))
        }
        Form::Call(number, terms) => {
            at_type!(scope.program.relations[*number].parameters[1].of, call(*number, terms, scope))
        }
        Form::Predicate(x, digest) => at_type!(x.of, predicate(*x, *digest, scope)),
        Form::All(goals) => all(goals.iter().map(|goal| build(goal, scope))),
        Form::Conde(goals) => {
            let [first, second] = goals.each_ref().map(part);
            conde!(enter(&first), enter(&second)).boxed()
        }
        Form::Weighted(heavier, goals) => match (heavier, goals.each_ref().map(part)) {
            (0, [first, second]) => conde!(
                #[weight(5)]
                enter(&first),
                enter(&second)
            )
            .boxed(),
            (_, [first, second]) => conde!(
                enter(&first),
                #[weight(5)]
                enter(&second)
            )
            .boxed(),
        },
        Form::Disj(on, goals) => on.disj(build(&goals[0], scope), build(&goals[1], scope)),
        Form::Conj(on, goals) => on.conj(build(&goals[0], scope), build(&goals[1], scope)),
        Form::Match(of, subject, arms) => take_apart(*of, subject, arms, scope),
        Form::Fresh(binder) => introduce(&binder.variables, scope, |s| build(&binder.goal, s)),
        Form::Let(x, _, goal) => introduce(std::slice::from_ref(x), scope, |s| build(goal, s)),
        Form::Not(goal) => {
            let goal = test(goal);
            not!(enter(&goal)).boxed()
        }
        Form::Forall(condition, goal) => {
            at_type!(condition.variables[0].of, forall(condition, goal, scope))
        }
        Form::Project(x, goal) => at_type!(x.of, project(*x, part(goal))),
        Form::Conda(test, branches) | Form::Condu(test, branches) => {
            introduce(&test.variables, scope, move |scope| {
                let [test, then, otherwise] = [&*test.goal, &branches[0], &branches[1]]
                    .map(|goal| Part { variables: &[], goal, scope: scope.clone() });
                match form {
                    Form::Conda(..) => {
                        conda!(enter(&test) => enter(&then), _ => enter(&otherwise)).boxed()
                    }
                    _ => condu!(enter(&test) => enter(&then), _ => enter(&otherwise)).boxed(),
                }
            })
        }
        Form::Once(goal) => {
            let goal = test(goal);
            once!(enter(&goal)).boxed()
        }
        Form::Fails(goal) => {
            let goal = test(goal);
            fails!(enter(&goal)).boxed()
        }
        Form::Optimum(direction, binder, then) => {
            introduce(&binder.variables, scope, move |scope| {
                let cost = scope.term::<i32>(binder.variables[0]);
                let candidates = || build(&binder.goal, scope);
                let best = match direction {
                    Direction::Minimise => fd::minimise(cost, candidates),
                    Direction::Maximise => fd::maximise(cost, candidates),
                };
                best.and(build(then, scope))
            })
        }
    }
}

/// A goal that a macro can call, once it has terms for the variables.
#[derive(Clone)]
struct Part<'p> {
    variables: &'p [Variable],
    goal: &'p Form,
    scope: Scope<'p>,
}

fn enter<'p>(part: &Part<'p>) -> BoxedGoal<'p> {
    build(part.goal, &part.scope)
}

fn enter_one<'p, A: Typed>(part: &Part<'p>, a: Term<A>) -> BoxedGoal<'p> {
    build(part.goal, &part.scope.with(part.variables[0], a))
}

fn enter_two<'p, A: Typed, B: Typed>(part: &Part<'p>, a: Term<A>, b: Term<B>) -> BoxedGoal<'p> {
    build(part.goal, &part.scope.with(part.variables[0], a).with(part.variables[1], b))
}

type Body<'p> = Rc<dyn Fn(&Scope<'p>) -> BoxedGoal<'p> + 'p>;

/// `body`, with a new term for each of the variables.
fn introduce<'p>(
    variables: &'p [Variable],
    scope: &Scope<'p>,
    body: impl Fn(&Scope<'p>) -> BoxedGoal<'p> + 'p,
) -> BoxedGoal<'p> {
    fn one<'p, T: Typed>(variable: Variable, body: Body<'p>) -> Body<'p> {
        Rc::new(move |scope| {
            let scope = scope.clone();
            let body = Rc::clone(&body);
            fresh(move |term: Term<T>| body(&scope.with(variable, term)))
        })
    }
    let body: Body<'p> = Rc::new(body);
    variables.iter().rfold(body, |body, x| at_type!(x.of, one(*x, body)))(scope)
}

/// `body` of a term that is a value of `term`.
fn name<'p, A: Typed, G: Goal + 'p>(
    term: &'p Expr,
    scope: &Scope<'p>,
    body: impl Fn(Term<A>) -> G + 'p,
) -> BoxedGoal<'p> {
    if let Expr::Variable(x) = term {
        return body(scope.term(*x)).boxed();
    }
    let scope = scope.clone();
    fresh(move |value| equate(value, term, &scope).and(body(value)))
}

fn name_two<'p, A: Typed, B: Typed, G: Goal + 'p>(
    [first, second]: &'p [Expr; 2],
    scope: &Scope<'p>,
    body: impl Fn(Term<A>, Term<B>) -> G + Copy + 'p,
) -> BoxedGoal<'p> {
    let inner = scope.clone();
    name(first, scope, move |a| name(second, &inner, move |b| body(a, b)))
}

fn name_three<'p, A: Typed, B: Typed, C: Typed, G: Goal + 'p>(
    [first, rest @ ..]: &'p [Expr; 3],
    scope: &Scope<'p>,
    body: impl Fn(Term<A>, Term<B>, Term<C>) -> G + Copy + 'p,
) -> BoxedGoal<'p> {
    let inner = scope.clone();
    name(first, scope, move |a| name_two(rest, &inner, move |b, c| body(a, b, c)))
}

/// `rule` on the terms that are `named` already, and then on values of `terms`.
fn name_all<'p>(
    terms: &'p [Expr],
    named: Vec<Term<i32>>,
    scope: &Scope<'p>,
    rule: Rule,
) -> BoxedGoal<'p> {
    let [first, later @ ..] = terms else { return rule.goal(&named) };
    let inner = scope.clone();
    name(first, scope, move |term| name_all(later, [&named[..], &[term]].concat(), &inner, rule))
}

fn show<'p>(columns: &'p [(Type, Expr)], row: Term<Row>, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let [(of, term), later @ ..] = columns else { return goal! { row == [] }.boxed() };
    let scope = scope.clone();
    fresh(move |(cell, rest): (Term<Value>, Term<Row>)| {
        let first = at_type!(of, wrap(cell, term, &scope));
        eq(row, cons(cell, rest)).and(first).and(show(later, rest, &scope))
    })
}

/// The goal that `cell` holds a value of `term`.
fn wrap<'p, T: Typed>(cell: Term<Value>, term: &'p Expr, scope: &Scope<'p>) -> BoxedGoal<'p> {
    name(term, scope, move |term| match T::erase(term) {
        Erased::Int(x) => goal! { cell == Value::Int(x) }.boxed(),
        Erased::Bool(x) => goal! { cell == Value::Bool(x) }.boxed(),
        Erased::Option(x) => goal! { cell == Value::Option(x) }.boxed(),
        Erased::List(x) => goal! { cell == Value::List(x) }.boxed(),
        Erased::Shape(x) => goal! { cell == Value::Shape(x) }.boxed(),
    })
}

fn equal<'p, T: Typed>([left, right]: &'p [Expr; 2], scope: &Scope<'p>) -> BoxedGoal<'p> {
    let inner = scope.clone();
    name(left, scope, move |left: Term<T>| equate(left, right, &inner))
}

fn differ<'p, T: Typed>(terms: &'p [Expr; 2], scope: &Scope<'p>) -> BoxedGoal<'p> {
    name_two(terms, scope, |a: Term<T>, b: Term<T>| ne(a, b))
}

fn one_of<'p, T: Typed>(x: Variable, values: &'p [Value], scope: &Scope<'p>) -> BoxedGoal<'p> {
    let x = scope.term::<T>(x);
    one_of!(x, values.iter().map(T::from_value)).boxed()
}

fn member<'p, T: Typed>(x: Variable, values: &'p [Value], scope: &Scope<'p>) -> BoxedGoal<'p> {
    let x = scope.term::<T>(x);
    let items: Vec<T> = values.iter().map(T::from_value).collect();
    goal! { membero(x, items) }.boxed()
}

fn predicate<'p, T: Typed>(x: Variable, digest: i32, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let x = scope.term::<T>(x);
    predicate!(|x| x.to_value().digest() != digest).boxed()
}

fn project<T: Typed>(x: Variable, body: Part<'_>) -> BoxedGoal<'_> {
    let _awaited = body.scope.term::<T>(x);
    project!(|_awaited| enter(&body)).boxed()
}

fn forall<'p, T: Typed>(condition: &'p Binder, goal: &'p Form, scope: &Scope<'p>) -> BoxedGoal<'p> {
    let variables = &condition.variables;
    let [condition, goal] =
        [&*condition.goal, goal].map(|goal| Part { variables, goal, scope: scope.in_test() });
    forall!(|x: T| enter_one(&condition, x) => enter_one(&goal, x)).boxed()
}

fn take_apart<'p>(
    of: Type,
    subject: &'p Expr,
    arms: &'p [Binder],
    scope: &Scope<'p>,
) -> BoxedGoal<'p> {
    let inner = scope.clone();
    let arm = move |index: usize| {
        let Binder { variables, goal } = &arms[index];
        Part { variables, goal, scope: inner.clone() }
    };
    match of {
        Type::Option => name(subject, scope, move |x: Term<Option<i32>>| {
            let [none, some] = [0, 1].map(&arm);
            matche!(x { None => enter(&none), Some(n) => enter_one(&some, n) })
        }),
        Type::List => name(subject, scope, move |x: Term<Vec<i32>>| {
            let [empty, longer] = [0, 1].map(&arm);
            matche!(x { [] => enter(&empty), [head, ..tail] => enter_two(&longer, head, tail) })
        }),
        Type::Shape => name(subject, scope, move |x: Term<Shape>| {
            let [dot, line, flag] = [0, 1, 2].map(&arm);
            matche!(x {
                Shape::Dot => enter(&dot),
                Shape::Line(n) => enter_one(&line, n),
                Shape::Flag(is_up, n) => enter_two(&flag, is_up, n),
            })
        }),
        Type::Int | Type::Bool => panic!("{of} has no constructors"),
    }
}
