//! Programs as data.
//!
//! Wherever variables are introduced, the goal beside them confines each to its type's universe and
//! grounds it sooner or later. That is what lets the oracle enumerate.

use crate::operators::Operators;
use crate::rules::Rule;
use crate::stored::Stored;
use crate::value::{Constructor, Type, Value};
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// One answer.
pub type Row = Vec<Value>;

#[derive(Clone)]
pub struct Program {
    pub pairs: Stored<(i32, i32)>,
    /// Rows whose second column has parts.
    pub nested: Stored<(i32, Value)>,
    pub relations: Vec<Relation>,
    pub functions: Vec<Function>,
    /// Groups of tabled relations that call each other, and each other table of best values alone.
    /// Each comes after those that it depends on.
    pub cycles: Vec<Range<usize>>,
    pub variables: Vec<Variable>,
    pub goal: Goal,
    /// The columns of an answer. A variable that they omit is hidden.
    pub shown: Vec<(Type, Expr)>,
    /// Whether calls and fills of tables announce themselves, for the census.
    pub is_counted: bool,
    /// Whether its equations and calls leave garbage to collect.
    pub has_litter: bool,
}

impl Program {
    pub fn cycle_of(&self, number: usize) -> Option<&Range<usize>> {
        self.cycles.iter().find(|cycle| cycle.contains(&number))
    }

    pub fn tabled_relations(&self) -> impl Iterator<Item = usize> {
        (0..self.relations.len()).filter(|&number| self.relations[number].table.is_some())
    }

    pub fn has_tables(&self) -> bool {
        self.tabled_relations().next().is_some()
            || self.functions.iter().any(|function| function.evaluation == Evaluation::Tabled)
    }
}

/// Programs that share tables differ only in their facts.
impl Hash for Program {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.pairs.facts.hash(hasher);
        self.nested.facts.hash(hasher);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    pub number: usize,
    pub of: Type,
}

#[derive(Clone)]
pub struct Relation {
    pub table: Option<Table>,
    /// The first is an integer.
    pub parameters: [Variable; 2],
    pub body: Goal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    Plain,
    Lazy,
    /// The relation is a function, whose result is the parameter at this index.
    Best(Keep, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    Min,
    Max,
    /// By [`Value::join`].
    Join,
}

/// A function of one integer.
#[derive(Clone)]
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
    /// Whether two terms of this type are equal.
    IsEqual(Type, Box<[Expr; 2]>),
    /// `a < b || !flag`
    IsLessOrNot(Box<[Expr; 3]>),
    /// A truth as an integer.
    Cast(Box<Expr>),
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
    Rule(Rule, Vec<Expr>),
    /// `x in [false, true]`
    InTruths(Variable),
    /// `fd::search` on the variable, with this seed.
    Search(Variable, u64),
    Fact([Expr; 2]),
    /// The type is that of the second term.
    NestedFact(Type, [Expr; 2]),
    Call(usize, [Expr; 2]),
    /// Holds once, after completing the relation's most general table.
    Fill(usize),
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
