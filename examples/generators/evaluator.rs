//! An evaluator for the lambda calculus, with a fault that can be switched on.

use crate::terms::Expr;

#[derive(Clone, Copy, PartialEq)]
pub enum Scoping {
    Lexical,
    /// The fault: a function's body sees the variables of its caller.
    Dynamic,
}

#[derive(Clone)]
enum Value<'e> {
    Int(i8),
    Bool(bool),
    Closure(&'e Expr, Vec<Value<'e>>),
}

/// With the fault, even a well-typed program may never end.
const MOST_DEPTH: usize = 200;

/// The number that `program` comes to, unless it gets stuck.
pub fn run(program: &Expr, scoping: Scoping) -> Option<i8> {
    match evaluate(program, &[], scoping, MOST_DEPTH)? {
        Value::Int(number) => Some(number),
        _ => None,
    }
}

fn evaluate<'e>(
    expr: &'e Expr,
    scope: &[Value<'e>],
    scoping: Scoping,
    depth: usize,
) -> Option<Value<'e>> {
    let depth = depth.checked_sub(1)?;
    let value = |part| evaluate(part, scope, scoping, depth);
    let number = |part| if let Value::Int(number) = value(part)? { Some(number) } else { None };
    match expr {
        Expr::Num(number) => Some(Value::Int(*number)),
        Expr::Truth(truth) => Some(Value::Bool(*truth)),
        Expr::Var(index) => scope.get(usize::from(*index)).cloned(),
        Expr::Lam(body) => Some(Value::Closure(body, scope.to_vec())),
        Expr::Add(a, b) => Some(Value::Int(number(a)?.wrapping_add(number(b)?))),
        Expr::Less(a, b) => Some(Value::Bool(number(a)? < number(b)?)),
        Expr::If(test, then, otherwise) => {
            let Value::Bool(holds) = value(test)? else { return None };
            value(if holds { then } else { otherwise })
        }
        Expr::App(function, argument) => {
            let Value::Closure(body, captured) = value(function)? else { return None };
            let outer = if scoping == Scoping::Dynamic { scope } else { &captured };
            evaluate(body, &[&[value(argument)?], outer].concat(), scoping, depth)
        }
    }
}
