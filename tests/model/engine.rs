//! A program as goals of the engine, built at run time with no macros.

use super::operators::Operators;
use super::program::{Goal, Program, Term};
use kanren::goal::{self, absento, all, any, delay, eq, fresh, if_else, ne, once};
use kanren::{BoxedGoal, Goal as _, Query, Sexp, ToTerm, cons};

type Scope = Vec<kanren::Term<Sexp>>;

pub fn query(program: &Program) -> Query<'_, (Sexp, Sexp)> {
    query_with(program, None)
}

/// With `operators`, every conjunction and disjunction is a function on streams.
pub fn query_with(program: &Program, operators: Option<Operators>) -> Query<'_, (Sexp, Sexp)> {
    Query::new(|(first, second)| build(program, operators, &program.query, vec![first, second]))
}

fn term(written: &Term, scope: &Scope) -> Box<dyn ToTerm<Sexp>> {
    match written {
        Term::Variable(index) => Box::new(scope[*index]),
        Term::Atom(atom) => Box::new(atom.clone()),
        Term::Pair(head, tail) => Box::new(cons::<Sexp>(term(head, scope), term(tail, scope))),
    }
}

/// Runs `body` with `count` more variables in scope.
fn extended<'p>(
    scope: Scope,
    count: usize,
    body: impl Fn(Scope) -> BoxedGoal<'p> + Clone + 'p,
) -> BoxedGoal<'p> {
    match count {
        0 => body(scope),
        _ => fresh(move |new| extended([&scope[..], &[new]].concat(), count - 1, body.clone())),
    }
}

/// Runs `body` on variables that equal `terms`.
fn named<'p>(
    terms: Vec<Term>,
    scope: Scope,
    body: impl Fn(Scope) -> BoxedGoal<'p> + Clone + 'p,
) -> BoxedGoal<'p> {
    let outer = scope.len();
    extended(scope, terms.len(), move |scope| {
        let equalities = terms
            .iter()
            .zip(&scope[outer..])
            .map(|(written, &name)| eq(name, term(written, &scope)));
        all(equalities).and(body(scope[outer..].to_vec()))
    })
}

fn build<'p>(
    program: &'p Program,
    operators: Option<Operators>,
    written: &'p Goal,
    scope: Scope,
) -> BoxedGoal<'p> {
    let part = |goal| build(program, operators, goal, scope.clone());
    match written {
        Goal::Unify(left, right) => eq(term(left, &scope), term(right, &scope)).boxed(),
        Goal::Differ(left, right) => ne(term(left, &scope), term(right, &scope)).boxed(),
        Goal::Absent(part, whole) => named(vec![part.clone(), whole.clone()], scope, |terms| {
            absento(terms[0], terms[1]).boxed()
        }),
        Goal::Kind(kind, subject) => named(vec![subject.clone()], scope, |terms| match *kind {
            "symbolo" => goal::symbolo(terms[0]).boxed(),
            "numbero" => goal::numbero(terms[0]).boxed(),
            _ => goal::stringo(terms[0]).boxed(),
        }),
        Goal::All(goals) => match operators {
            Some(on) => goals
                .iter()
                .map(part)
                .reduce(|a, b| on.conj(a, b))
                .unwrap_or(goal::succeed().boxed()),
            None => all(goals.iter().map(part)),
        },
        Goal::Any(goals) => match operators {
            Some(on) => goals.iter().map(part).rfold(goal::fail().boxed(), |b, a| on.disj(a, b)),
            None => any(goals.iter().map(part)),
        },
        Goal::Fresh(variables, goal) => {
            extended(scope, variables.len(), move |scope| build(program, operators, goal, scope))
        }
        Goal::Call(relation, arguments) => named(arguments.clone(), scope, move |arguments| {
            delay(move || {
                build(program, operators, &program.relations[*relation].1, arguments.clone())
            })
        }),
        Goal::Committed { first_only, clauses } => {
            clauses.iter().rfold(goal::fail().boxed(), |otherwise, (test, goal)| {
                if_else(
                    if *first_only { once(part(test)) } else { part(test) },
                    part(goal),
                    otherwise,
                )
            })
        }
        Goal::Once(goal) => once(part(goal)),
    }
}
