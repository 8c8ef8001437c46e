//! The interpreter. It runs forwards in the written order, and backwards under `reordering()`.
//!
//! That splits a recursion on a known term first, then a choice that makes no call, and last any
//! other. The relations are arranged to match: variables are looked up at once, an unknown
//! expression is given a form next, and the outcome of a test waits to be computed.

use super::syntax::{
    Closure, Example, Expr, Index, Lambda, Opaque, Procedure, Rare, Scope, Selector, Value,
};
use kanren::prelude::*;

defrel! {
    /// A recursive function with this body gives each example's result.
    pub fn satisfies(body: Expr, constants: Vec<Value>, examples: Vec<Example>) {
        matche!(examples {
            [] => {},
            [Example { arguments, result, fuel }, ..others] => fresh!(|lambda, scope| {
                lambda == Lambda(_, body);
                define(lambda, Scope { variables: [], functions: [], constants }, scope);
                enter(lambda, scope, arguments, fuel, result);
                satisfies(body, constants, others)
            }),
        })
    }

    /// `expr` has `value`, with calls nested at most `fuel` deep.
    pub fn eval(expr: Expr, scope: Scope, fuel: u32, value: Value) {
        may_give(expr, value);
        eval_form(expr, scope, fuel, value)
    }

    /// The kind of value that each form has. It repeats what `eval_form` says, but makes no call,
    /// so an unknown expression is split before a test that depends on it is guessed.
    fn may_give(expr: Expr, value: Value) {
        matche!((expr, value) {
            (Expr::Variable(_, _), _) => {},
            (Expr::Constant({value}), _) => {},
            (Expr::Cons(_, _), Value::Pair(_, _)) => {},
            (Expr::If(_, _, _), _) => {},
            (Expr::Call(_, _), _) => {},
            (Expr::IsNull(_), Value::Boolean(_)) => {},
            (Expr::IsPair(_), Value::Boolean(_)) => {},
            (Expr::IsEqual(_, _), Value::Boolean(_)) => {},
            (Expr::Rare(_), _) => {},
        })
    }

    fn eval_form(expr: Expr, scope: Scope, fuel: u32, value: Value) {
        matche!(expr {
            Expr::Variable(index, selectors) => fresh!(|variables, whole| {
                scope == Scope { variables, .. };
                lookup(index, variables, whole);
                select(selectors, whole, value)
            }),
            Expr::Constant({value}) => fresh!(|constants| {
                scope == Scope { constants, .. };
                is_among(value, constants)
            }),
            Expr::Cons(first, second) => fresh!(|head, tail| {
                value == Value::Pair(head, tail);
                eval(first, scope, fuel, head);
                eval(second, scope, fuel, tail)
            }),
            Expr::If(test, yes, no) => fresh!(|truth| {
                eval(test, scope, fuel, truth);
                branch(truth, yes, no, scope, fuel, value)
            }),
            Expr::Call(index, operands) => fresh!(|procedure| {
                function(index, scope, procedure);
                apply(procedure, operands, scope, fuel, value)
            }),
            Expr::IsNull(operand) => fresh!(|subject| {
                eval(operand, scope, fuel, subject);
                compare(subject, Value::Nil, value)
            }),
            Expr::IsPair(operand) => fresh!(|subject| {
                eval(operand, scope, fuel, subject);
                is_pair(subject, value)
            }),
            Expr::IsEqual(first, second) => fresh!(|left, right| {
                eval(first, scope, fuel, left);
                eval(second, scope, fuel, right);
                absento(Opaque, (left, right));
                compare(left, right, value)
            }),
            Expr::Rare(form) => { rare_may_give(form, value); eval_rare(form, scope, fuel, value) }
        })
    }

    fn rare_may_give(form: Rare, value: Value) {
        matche!((form, value) {
            (Rare::Not(_), Value::Boolean(_)) => {},
            (Rare::And(_, _), _) => {},
            (Rare::Or(_, _), _) => {},
            (Rare::List([]), Value::Nil) => {},
            (Rare::List([_, ..]), Value::Pair(_, _)) => {},
            (Rare::Select(_, _), _) => {},
            (Rare::Quote(head, tail), Value::Pair(head, tail)) => {},
            (Rare::Lambda(_), Value::Procedure(_, _)) => {},
            (Rare::Function(_), Value::Procedure(_, _)) => {},
            (Rare::Apply(_, _), _) => {},
            (Rare::Letrec(_, _), _) => {},
        })
    }

    fn eval_rare(form: Rare, scope: Scope, fuel: u32, value: Value) {
        matche!(form {
            Rare::Not(operand) => fresh!(|subject| {
                eval(operand, scope, fuel, subject);
                compare(subject, Value::Boolean(false), value)
            }),
            Rare::And(first, second) => {
                eval(Expr::If(first, second, Expr::Constant(Value::Boolean(false))), scope, fuel, value)
            }
            Rare::Or(first, second) => fresh!(|truth| {
                eval(first, scope, fuel, truth);
                or_else(truth, second, scope, fuel, value)
            }),
            Rare::List([]) => value == Value::Nil,
            Rare::List([first, ..rest]) => eval(Expr::Cons(first, Expr::Rare(Rare::List(rest))), scope, fuel, value),
            Rare::Select(selector, operand) => fresh!(|whole| {
                eval(operand, scope, fuel, whole);
                select([selector], whole, value)
            }),
            Rare::Quote(head, tail) => fresh!(|constants| {
                value == Value::Pair(head, tail);
                scope == Scope { constants, .. };
                is_quotable(value, constants)
            }),
            Rare::Lambda(lambda) => value == Value::Procedure(Opaque, Procedure::Plain(Closure(lambda, scope))),
            Rare::Function(index) => fresh!(|procedure| {
                value == Value::Procedure(Opaque, procedure);
                function(index, scope, procedure)
            }),
            Rare::Apply(operator, operands) => fresh!(|procedure| {
                eval(operator, scope, fuel, Value::Procedure(Opaque, procedure));
                apply(procedure, operands, scope, fuel, value)
            }),
            Rare::Letrec(lambda, body) => fresh!(|inner| {
                define(lambda, scope, inner);
                eval(body, inner, fuel, value)
            }),
        })
    }

    fn branch(truth: Value, yes: Expr, no: Expr, scope: Scope, fuel: u32, value: Value) {
        conde!(
            { truth != Value::Boolean(false); eval(yes, scope, fuel, value) },
            { truth == Value::Boolean(false); eval(no, scope, fuel, value) },
        )
    }

    fn or_else(truth: Value, otherwise: Expr, scope: Scope, fuel: u32, value: Value) {
        conde!(
            { truth != Value::Boolean(false); outcome(value, truth) },
            { truth == Value::Boolean(false); eval(otherwise, scope, fuel, value) },
        )
    }

    fn compare(left: Value, right: Value, value: Value) {
        conde!({ left == right; outcome(value, Value::Boolean(true)) }, { left != right; outcome(value, Value::Boolean(false)) })
    }

    fn is_pair(subject: Value, value: Value) {
        matche!(subject {
            Value::Pair(_, _) => outcome(value, Value::Boolean(true)),
            Value::Nil | Value::Boolean(_) | Value::Atom(_) | Value::Procedure(_, _) => outcome(value, Value::Boolean(false)),
        })
    }

    /// A test calls this where it could unify, since a choice that makes calls is split last.
    /// To guess a test would double the search for each example.
    fn outcome(value: Value, result: Value) {
        value == result
    }

    /// As a choice, this waits for its procedure, and so never makes up a body for one.
    fn apply(procedure: Procedure, operands: Vec<Expr>, scope: Scope, fuel: u32, value: Value) {
        matche!(procedure {
            Procedure::Plain(closure) => call(closure, operands, scope, fuel, value),
            Procedure::Recursive(Closure(lambda, outer)) => fresh!(|inner| {
                define(lambda, outer, inner);
                call(Closure(lambda, inner), operands, scope, fuel, value)
            }),
        })
    }

    fn call(closure: Closure, operands: Vec<Expr>, scope: Scope, fuel: u32, value: Value) {
        fresh!(|lambda, home, parameters, arguments| {
            fuel > 0;
            closure == Closure(lambda, home);
            lambda == Lambda(parameters, _);
            eval_operands(parameters, operands, scope, fuel, arguments);
            enter(lambda, home, arguments, fuel - 1, value)
        })
    }

    fn eval_operands(parameters: Vec<()>, operands: Vec<Expr>, scope: Scope, fuel: u32, arguments: Vec<Value>) {
        matche!((parameters, operands, arguments) {
            ([], [], []) => {},
            ([(), ..more], [operand, ..others], [argument, ..rest]) => {
                eval(operand, scope, fuel, argument);
                eval_operands(more, others, scope, fuel, rest)
            }
        })
    }

    fn enter(lambda: Lambda, home: Scope, arguments: Vec<Value>, fuel: u32, value: Value) {
        fresh!(|parameters, body, outer, variables, functions, constants| {
            lambda == Lambda(parameters, body);
            home == Scope { variables: outer, functions, constants };
            bind(parameters, arguments, outer, variables);
            eval(body, Scope { variables, functions, constants }, fuel, value)
        })
    }

    fn bind(parameters: Vec<()>, arguments: Vec<Value>, outer: Vec<Value>, inner: Vec<Value>) {
        matche!((parameters, arguments, inner) {
            ([], [], {outer}) => {},
            ([(), ..more], [argument, ..others], [argument, ..rest]) => bind(more, others, outer, rest),
        })
    }

    fn function(index: Index, scope: Scope, procedure: Procedure) {
        fresh!(|functions, closure| {
            scope == Scope { functions, .. };
            procedure == Procedure::Recursive(closure);
            lookup(index, functions, closure)
        })
    }

    fn define(lambda: Lambda, outer: Scope, inner: Scope) {
        fresh!(|variables, functions, constants| {
            outer == Scope { variables, functions, constants };
            inner == Scope { variables, functions: [Closure(lambda, outer), ..functions], constants }
        })
    }

    fn lookup<T>(index: Index, items: Vec<T>, item: T) {
        matche!((index, items) {
            (Index::First, [{item}, ..]) => {},
            (Index::Next(later), [_, second, ..rest]) => lookup(later, [second, ..rest], item),
        })
    }

    fn select(selectors: Vec<Selector>, whole: Value, part: Value) {
        matche!((selectors, whole) {
            ([], {part}) => {},
            ([Selector::Car, ..rest], Value::Pair(head, _)) => select(rest, head, part),
            ([Selector::Cdr, ..rest], Value::Pair(_, tail)) => select(rest, tail, part),
        })
    }

    fn is_among(atom: Value, constants: Vec<Value>) {
        matche!(constants {
            [{atom}, ..] => {},
            [other, ..rest] => { other != atom; is_among(atom, rest) }
        })
    }

    fn is_quotable(datum: Value, constants: Vec<Value>) {
        matche!(datum {
            Value::Nil | Value::Boolean(_) | Value::Atom(_) => is_among(datum, constants),
            Value::Pair(head, tail) => { is_quotable(head, constants); is_quotable(tail, constants) }
        })
    }
}
