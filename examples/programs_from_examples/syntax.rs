//! The expressions and values of a small Scheme.
//!
//! Variables are indices, so a search has no names to invent and no shadowing to rule out.

use kanren::prelude::*;

/// A place in an environment, counted from the innermost binding's first name.
#[derive(Clone, Logic)]
pub enum Index {
    First,
    Next(Box<Index>),
}

#[derive(Clone, Logic)]
pub enum Selector {
    Car,
    Cdr,
}

#[derive(Clone, Logic)]
pub enum Expr {
    /// A variable, and the selectors that are applied to it in turn. In this order a search can
    /// follow the variable's value, which has only so many parts.
    Variable(Index, Vec<Selector>),
    /// A quoted atom.
    Constant(Value),
    Cons(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A call of a function that `letrec` has bound. Those have indices of their own.
    Call(Index, Vec<Expr>),
    IsNull(Box<Expr>),
    IsPair(Box<Expr>),
    IsEqual(Box<Expr>, Box<Expr>),
    /// The other forms are a single alternative until a search has reason to open it.
    Rare(Box<Rare>),
}

#[derive(Clone, Logic)]
pub enum Rare {
    Not(Expr),
    And(Expr, Expr),
    Or(Expr, Expr),
    List(Vec<Expr>),
    Select(Selector, Expr),
    /// A quoted pair.
    Quote(Value, Value),
    Lambda(Lambda),
    /// A function that `letrec` has bound, as a value.
    Function(Index),
    Apply(Expr, Vec<Expr>),
    Letrec(Lambda, Expr),
}

/// A `()` for each parameter, and the body.
#[derive(Clone, Logic)]
pub struct Lambda(pub Vec<()>, pub Box<Expr>);

#[derive(Clone, Logic)]
pub enum Value {
    Nil,
    Boolean(bool),
    /// A symbol, number or string.
    Atom(Sexp),
    Pair(Box<Value>, Box<Value>),
    Procedure(Opaque, Box<Procedure>),
}

/// Marks a procedure, so that `absento` can keep it from `equal?`, where Scheme leaves the
/// result unspecified.
#[derive(Clone, Logic)]
pub struct Opaque;

#[derive(Clone, Logic)]
pub enum Procedure {
    Plain(Closure),
    /// One that `letrec` has bound. A term cannot hold itself, so each call adds it to its scope.
    Recursive(Closure),
}

#[derive(Clone, Logic)]
pub struct Closure(pub Lambda, pub Scope);

#[derive(Clone, Logic)]
pub struct Scope {
    pub variables: Vec<Value>,
    pub functions: Vec<Closure>,
    /// The atoms that may be quoted.
    pub constants: Vec<Value>,
}

#[derive(Clone, Logic)]
pub struct Example {
    pub arguments: Vec<Value>,
    pub result: Value,
    /// How deeply calls may nest, so that a body without a base case fails.
    pub fuel: u32,
}

impl From<&Sexp> for Value {
    fn from(datum: &Sexp) -> Value {
        match datum {
            Sexp::Nil => Value::Nil,
            Sexp::Boolean(truth) => Value::Boolean(*truth),
            Sexp::Pair(pair) => {
                Value::Pair(Box::new(pair.head().into()), Box::new(pair.tail().into()))
            }
            atom => Value::Atom(atom.clone()),
        }
    }
}
