//! Hindley and Milner's rules. A type variable is an unknown, and a use of a `let` copies its type.

use kanren::goal::fail_with;
use kanren::lists::{lookupo, same_lengtho, zipo};
use kanren::prelude::*;
use kanren::unknowns::{Fillers, copyo};

/// Its first token, and the one after its last.
pub type Span = (usize, usize);

#[derive(Logic, Debug)]
pub struct Expr {
    pub span: Span,
    pub form: Form,
}

#[derive(Logic, Debug)]
pub enum Form {
    Number(u32),
    Truth(bool),
    Name(String),
    Function(String, Box<Expr>),
    Call(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let { is_recursive: bool, name: String, value: Box<Expr>, body: Box<Expr> },
    Record(Vec<(String, Expr)>),
    Select(Box<Expr>, String),
}

#[derive(Logic, Clone, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Function(Box<Type>, Box<Type>),
    /// As Rémy has it: a field for each label of the program, so that unification finds the best type.
    Record(Vec<Field>),
    /// The rules never make one. It stands for an unknown in their answer.
    Variable(usize),
}

#[derive(Logic, Clone, Debug, PartialEq)]
pub enum Field {
    Absent,
    Present(Type),
    Variable(usize),
}

#[derive(Logic, Debug, PartialEq)]
pub enum TypeError {
    Mismatch { span: Span, expected: Type, found: Type },
    Unbound { span: Span, name: String },
}

/// A name, its type, and the types whose unknowns each use shares.
type Entry = (String, Type, Vec<Type>);

defrel! {
    /// `fixed` has the types of the enclosing parameters.
    fn infer(labels: Vec<String>, names: Vec<Entry>, fixed: Vec<Type>, expr: Expr) -> Type {
        matche!(expr { Expr { span, form } => matche!(form {
            Form::Number(_) => Type::Int,
            Form::Truth(_) => Type::Bool,
            Form::Name(name) => instance(names, name, span),
            Form::Function(x, body) => fresh!(|from| {
                Type::Function(from, infer(labels, [(x, from, [from]), ..names], [from, ..fixed], body))
            }),
            Form::Call(function, argument) => fresh!(|from, to| {
                check(labels, names, fixed, function, Type::Function(from, to));
                check(labels, names, fixed, argument, from);
                to
            }),
            Form::If(test, yes, no) => fresh!(|both| {
                check(labels, names, fixed, test, Type::Bool);
                check(labels, names, fixed, yes, both);
                check(labels, names, fixed, no, both);
                both
            }),
            Form::Let { is_recursive, name, value, body } => fresh!(|own| {
                conde!(
                    { is_recursive == false; check(labels, names, fixed, value, own) },
                    { is_recursive == true; check(labels, [(name, own, [own]), ..names], [own, ..fixed], value, own) },
                );
                infer(labels, [(name, own, fixed), ..names], fixed, body)
            }),
            Form::Record(values) => Type::Record(fields(labels, names, fixed, values, labels)),
            Form::Select(record, label) => fresh!(|all, held| {
                same_lengtho(labels, all);
                lookupo(label, zipo(labels, all), Field::Present(held));
                check(labels, names, fixed, record, Type::Record(all));
                held
            }),
        })})
    }

    fn check(labels: Vec<String>, names: Vec<Entry>, fixed: Vec<Type>, expr: Expr, expected: Type) {
        fresh!(|found, start, end| {
            expr == Expr { span: (start, end), .. };
            infer(labels, names, fixed, expr, found);
            conda!(found == expected => {}, _ => fail_with(end, TypeError::Mismatch { span: (start, end), expected, found }))
        })
    }

    fn instance(names: Vec<Entry>, name: String, span: Span, own: Type) {
        matche!((names, span) {
            ([], (_, end)) => fail_with(end, TypeError::Unbound { span, name }),
            ([(key, general, shared), ..outer], _) => conde!(
                { key == name; copyo(general, shared, own) },
                { key != name; instance(outer, name, span, own) },
            ),
        })
    }

    fn fields(labels: Vec<String>, names: Vec<Entry>, fixed: Vec<Type>, values: Vec<(String, Expr)>, left: Vec<String>) -> Vec<Field> {
        matche!(left {
            [] => [],
            [label, ..later] => fresh!(|value| conda!(
                lookupo(label, values, value) =>
                    [Field::Present(infer(labels, names, fixed, value)), ..fields(labels, names, fixed, values, later)],
                _ => [Field::Absent, ..fields(labels, names, fixed, values, later)],
            )),
        })
    }
}

pub fn principal_type(program: &Expr) -> Result<Result<Type, TypeError>, kanren::Error> {
    let labels = program.labels();
    let query = run!(|principal| infer(
        labels,
        [
            ("zero", Type::Function(Type::Int, Type::Bool), []),
            ("less", Type::Function(Type::Int, Type::Int), []),
        ],
        [],
        program,
        principal
    ));
    let variables = Fillers::new().with(Type::Variable).with(Field::Variable);
    let outcome = query.depth_first().filling(variables).first_or()?;
    Ok(outcome.map_err(|error| error.expect("each rule that can fail reports why")))
}

impl Expr {
    /// The labels that it mentions, sorted.
    pub fn labels(&self) -> Vec<String> {
        let mut labels = std::collections::BTreeSet::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            match &expr.form {
                Form::Number(_) | Form::Truth(_) | Form::Name(_) => {}
                Form::Function(_, body) => pending.push(body),
                Form::Call(a, b) | Form::Let { value: a, body: b, .. } => pending.extend([&**a, b]),
                Form::If(test, yes, no) => pending.extend([&**test, yes, no]),
                Form::Record(values) => {
                    labels.extend(values.iter().map(|(label, _)| label.clone()));
                    pending.extend(values.iter().map(|(_, value)| value));
                }
                Form::Select(record, label) => {
                    labels.insert(label.clone());
                    pending.push(record);
                }
            }
        }
        labels.into_iter().collect()
    }
}
