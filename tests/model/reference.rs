//! The meaning of the language, as a microKanren that makes no attempt at speed.

use super::program::{Goal, Program, Term};
use kanren::Sexp;
use std::cell::Cell;
use std::rc::Rc;

thread_local! {
    /// A random program can double its terms or its answers at every call, so a run has a budget.
    static EFFORT_LEFT: Cell<usize> = const { Cell::new(0) };
}

fn spend_effort() -> bool {
    EFFORT_LEFT.replace(EFFORT_LEFT.get().saturating_sub(1)) > 0
}

#[derive(Clone, Default)]
struct State {
    values: Vec<Option<Term>>,
    /// Goals without scope, all checked again after each change.
    constraints: Vec<Goal>,
}

enum Stream<'p> {
    Empty,
    Answer(State, Box<Stream<'p>>),
    Immature(Box<dyn FnOnce() -> Stream<'p> + 'p>),
}

type Scope = Rc<Vec<Term>>;
type Pursue<'p> = Rc<dyn Fn(State) -> Stream<'p> + 'p>;

fn thunk<'p>(force: impl FnOnce() -> Stream<'p> + 'p) -> Stream<'p> {
    Stream::Immature(Box::new(force))
}

fn unit<'p>(state: State) -> Stream<'p> {
    Stream::Answer(state, Box::new(Stream::Empty))
}

fn mplus<'p>(first: Stream<'p>, second: Stream<'p>) -> Stream<'p> {
    match first {
        Stream::Empty => second,
        Stream::Answer(state, rest) => Stream::Answer(state, Box::new(mplus(*rest, second))),
        Stream::Immature(force) => thunk(|| mplus(second, force())),
    }
}

fn bind<'p>(stream: Stream<'p>, goal: Pursue<'p>) -> Stream<'p> {
    match stream {
        Stream::Empty => Stream::Empty,
        Stream::Answer(state, rest) => mplus(goal(state), bind(*rest, goal)),
        Stream::Immature(force) => thunk(|| bind(force(), goal)),
    }
}

fn once(stream: Stream<'_>) -> Stream<'_> {
    match stream {
        Stream::Empty => Stream::Empty,
        Stream::Answer(state, _) => unit(state),
        Stream::Immature(force) => thunk(|| once(force())),
    }
}

fn if_else<'p>(
    test: Stream<'p>,
    then: Pursue<'p>,
    otherwise: Box<dyn FnOnce() -> Stream<'p> + 'p>,
) -> Stream<'p> {
    match test {
        Stream::Empty => otherwise(),
        Stream::Answer(..) => bind(test, then),
        Stream::Immature(force) => thunk(|| if_else(force(), then, otherwise)),
    }
}

fn pursue<'p>(program: &'p Program, goal: &'p Goal, scope: &Scope, mut state: State) -> Stream<'p> {
    if !spend_effort() {
        return Stream::Empty;
    }
    let term = |term: &Term| instantiate(term, scope);
    match goal {
        Goal::Unify(left, right) if !state.unify(&term(left), &term(right)) => {
            return Stream::Empty;
        }
        Goal::Unify(..) => {}
        Goal::Differ(left, right) => state.constraints.push(Goal::Differ(term(left), term(right))),
        Goal::Absent(part, whole) => state.constraints.push(Goal::Absent(term(part), term(whole))),
        Goal::Kind(kind, subject) => state.constraints.push(Goal::Kind(kind, term(subject))),
        Goal::All(goals) => {
            return goals
                .iter()
                .fold(unit(state), |stream, goal| bind(stream, later(program, goal, scope)));
        }
        Goal::Any(goals) => {
            let streams = goals.iter().map(|goal| pursue(program, goal, scope, state.clone()));
            return streams.rfold(Stream::Empty, |rest, stream| mplus(stream, rest));
        }
        Goal::Fresh(variables, goal) => {
            let inner =
                scope.iter().cloned().chain(variables.clone().map(|_| state.fresh())).collect();
            return pursue(program, goal, &Rc::new(inner), state);
        }
        Goal::Call(relation, arguments) => {
            let arguments = Rc::new(arguments.iter().map(term).collect());
            return thunk(move || {
                pursue(program, &program.relations[*relation].1, &arguments, state)
            });
        }
        Goal::Committed { first_only, clauses } => {
            return commit(program, *first_only, clauses, Rc::clone(scope), state);
        }
        Goal::Once(goal) => return once(pursue(program, goal, scope, state)),
    }
    if state.is_consistent() { unit(state) } else { Stream::Empty }
}

fn later<'p>(program: &'p Program, goal: &'p Goal, scope: &Scope) -> Pursue<'p> {
    let scope = Rc::clone(scope);
    Rc::new(move |state| pursue(program, goal, &scope, state))
}

fn commit<'p>(
    program: &'p Program,
    first_only: bool,
    clauses: &'p [(Goal, Goal)],
    scope: Scope,
    state: State,
) -> Stream<'p> {
    let [(test, goal), others @ ..] = clauses else { return Stream::Empty };
    let test = pursue(program, test, &scope, state.clone());
    let then = later(program, goal, &scope);
    let otherwise = Box::new(move || commit(program, first_only, others, scope, state));
    if_else(if first_only { once(test) } else { test }, then, otherwise)
}

fn map_variables(term: &Term, replace: &mut dyn FnMut(usize) -> Term) -> Term {
    match term {
        Term::Variable(index) => replace(*index),
        Term::Atom(_) => term.clone(),
        Term::Pair(..) if !spend_effort() => Term::Atom(Sexp::Nil),
        Term::Pair(head, tail) => {
            Term::Pair(map_variables(head, replace).into(), map_variables(tail, replace).into())
        }
    }
}

fn instantiate(term: &Term, scope: &Scope) -> Term {
    map_variables(term, &mut |index| scope[index].clone())
}

fn contains(whole: &Term, part: &Term) -> bool {
    whole == part
        || matches!(whole, Term::Pair(head, tail) if contains(head, part) || contains(tail, part))
}

impl State {
    fn fresh(&mut self) -> Term {
        self.values.push(None);
        Term::Variable(self.values.len() - 1)
    }

    fn resolve(&self, term: &Term) -> Term {
        map_variables(term, &mut |index| {
            self.values[index].as_ref().map_or(Term::Variable(index), |value| self.resolve(value))
        })
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => true,
            (Term::Variable(index), value) | (value, Term::Variable(index)) => {
                !contains(&value, &Term::Variable(index))
                    && self.values[index].replace(value).is_none()
            }
            (Term::Pair(a, b), Term::Pair(c, d)) => self.unify(&a, &c) && self.unify(&b, &d),
            _ => false,
        }
    }

    fn is_consistent(&self) -> bool {
        self.constraints.iter().all(|constraint| match constraint {
            Goal::Differ(left, right) => self.resolve(left) != self.resolve(right),
            Goal::Absent(part, whole) => !contains(&self.resolve(whole), &self.resolve(part)),
            Goal::Kind(kind, term) => match self.resolve(term) {
                Term::Atom(Sexp::Symbol(_)) => *kind == "symbolo",
                Term::Atom(Sexp::Integer(_) | Sexp::Float(_)) => *kind == "numbero",
                Term::Atom(Sexp::String(_)) => *kind == "stringo",
                variable @ Term::Variable(_) => !self.constraints.iter().any(|other| {
                    matches!(other, Goal::Kind(other, term) if other != kind && self.resolve(term) == variable)
                }),
                _ => false,
            },
            _ => true,
        })
    }

    fn print(&self) -> String {
        fn name(term: &Term, unknowns: &mut Vec<usize>) -> Sexp {
            match term {
                Term::Variable(index) => {
                    unknowns.extend((!unknowns.contains(index)).then_some(*index));
                    Sexp::symbol(&format!(
                        "_{}",
                        unknowns.iter().position(|known| known == index).unwrap()
                    ))
                }
                Term::Atom(atom) => atom.clone(),
                Term::Pair(head, tail) => Sexp::cons(name(head, unknowns), name(tail, unknowns)),
            }
        }
        let mut unknowns = Vec::new();
        let [first, second] =
            [0, 1].map(|index| name(&self.resolve(&Term::Variable(index)), &mut unknowns));
        format!("({first}, {second})")
    }
}

/// The first answers of a program, without their constraints.
#[derive(Debug)]
pub struct Expected {
    pub answers: Vec<String>,
    /// Whether there are no more.
    pub is_complete: bool,
}

/// `None` if the program takes too much effort.
pub fn run(program: &Program, most_answers: usize, most_calls: usize) -> Option<Expected> {
    EFFORT_LEFT.set(5_000);
    let mut state = State::default();
    let scope = Rc::new(vec![state.fresh(), state.fresh()]);
    let mut stream = pursue(program, &program.query, &scope, state);
    let mut answers = Vec::new();
    let mut calls = 0;
    loop {
        stream = match stream {
            Stream::Answer(state, rest) if answers.len() < most_answers => {
                answers.push(state.print());
                *rest
            }
            Stream::Immature(force) if calls < most_calls => {
                calls += 1;
                force()
            }
            rest => {
                return spend_effort()
                    .then_some(Expected { answers, is_complete: matches!(rest, Stream::Empty) });
            }
        };
    }
}
