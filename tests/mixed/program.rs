//! Programs as data.
//!
//! Wherever variables are introduced, the goal beside them confines each to its type's universe and
//! grounds it sooner or later. That is what lets the oracle enumerate.

use crate::operators::Operators;
use crate::value::{Constructor, Type, Value};
use kanren::Facts;
use std::ops::Range;

/// One answer.
pub type Row = Vec<Value>;

pub struct Program {
    pub facts: Facts<(i32, i32)>,
    /// The same rows, so that the oracle need not ask the engine.
    pub fact_rows: Vec<(i32, i32)>,
    pub relations: Vec<Relation>,
    pub functions: Vec<Function>,
    /// Groups of tabled relations that call each other. Each comes after those that it depends on.
    pub cycles: Vec<Range<usize>>,
    pub variables: Vec<Variable>,
    pub goal: Goal,
    /// The columns of an answer. A variable that they omit is hidden.
    pub shown: Vec<(Type, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    pub number: usize,
    pub of: Type,
}

pub struct Relation {
    pub is_tabled: bool,
    /// The first is an integer.
    pub parameters: [Variable; 2],
    pub body: Goal,
}

/// A function of one integer.
pub struct Function {
    pub evaluation: Evaluation,
    pub parameter: Variable,
    pub result: Type,
    /// Each gives its value if its goal holds.
    pub clauses: Vec<(Goal, Expr)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Evaluation {
    Eager,
    Lazy,
    Tabled,
}

/// A term, which may have no value or several.
#[derive(Clone, Debug)]
pub enum Expr {
    Variable(Variable),
    Constant(Value),
    Construct(Constructor, Vec<Expr>),
    Arithmetic(Operator, Box<[Expr; 2]>),
    Apply(usize, Box<Expr>),
    /// The variable's digest, by `project!`.
    Digest(Variable),
    Aggregate(Aggregate, Variable, Box<Goal>),
}

#[derive(Clone, Debug)]
pub enum Goal {
    Equal(Type, [Expr; 2]),
    Differ(Type, [Expr; 2]),
    Less([Expr; 2]),
    AtMost([Expr; 2]),
    /// `2 * a - b <= c + 1` as one constraint, where `Expr` would name each intermediate result.
    Linear([Expr; 3]),
    InRange(Variable, i32, i32),
    InSet(Variable, Vec<i32>),
    OneOf(Variable, Vec<Value>),
    Member(Variable, Vec<Value>),
    AllDifferent(Expr),
    Sum([Expr; 2]),
    Element([Expr; 3]),
    Table(Expr, Vec<Vec<i32>>),
    Fact([Expr; 2]),
    Call(usize, [Expr; 2]),
    /// The variable's digest is not this one.
    Predicate(Variable, i32),
    All(Vec<Goal>),
    Conde(Box<[Goal; 2]>),
    /// `conde!`, with a weight of 5 on the clause at this index.
    Weighted(usize, Box<[Goal; 2]>),
    /// A disjunction and a conjunction that are functions on streams.
    Disj(Operators, Box<[Goal; 2]>),
    Conj(Operators, Box<[Goal; 2]>),
    /// One arm for each constructor of the type, in order.
    Match(Type, Expr, Vec<Binder>),
    Fresh(Binder),
    /// A new variable outside the universe, which the goal equates with the term.
    Let(Variable, Expr, Box<Goal>),
    Not(Box<Goal>),
    Forall(Binder, Box<Goal>),
    /// The goal, once the variable is ground.
    Project(Variable, Box<Goal>),
    /// The test, then and otherwise. Then sees the test's variables.
    Conda(Binder, Box<[Goal; 2]>),
    /// The same, but only the test sees its variables.
    Condu(Binder, Box<[Goal; 2]>),
    Once(Box<Goal>),
    Fails(Box<Goal>),
    /// The binder's answers in which its first variable is best, and then the goal.
    Optimum(Direction, Binder, Box<Goal>),
}

/// New variables, and a goal over them.
#[derive(Clone, Debug)]
pub struct Binder {
    pub variables: Vec<Variable>,
    pub goal: Box<Goal>,
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    Distance,
}

/// The lists of `Findall` and `Distinct` are sorted afterwards, since their order is the search's.
#[derive(Clone, Copy, Debug)]
pub enum Aggregate {
    Findall,
    Distinct,
    SortedSet,
    Count,
    Sum,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug)]
pub enum Direction {
    Minimise,
    Maximise,
}
