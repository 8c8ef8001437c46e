//! What `resolve` makes of each macro's input. The later stages see nothing else.

use crate::core_goal::{Goal, Lambda, Variable};
use crate::extent::Extent;
use crate::syntax::{QueryOptions, Signature};
use crate::term::{Path, Rust, Var};
use proc_macro2::Ident;

/// Where the goals stand, which decides how they reach Rust values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Relation,
    /// A goal macro in ordinary code. It takes the goals that it names as its children.
    Macro,
    /// `run!`, which reads its values once, as inputs.
    Query,
}

/// A goal, and the tables that its indices refer to.
pub struct Program {
    pub host: Host,
    pub body: Goal,
    /// By [`Var`].
    pub variables: Vec<Variable>,
    pub lambdas: Vec<Lambda>,
    /// The macros that were met inside this one, each by its first mention.
    pub inner_macros: Vec<Path>,
}

pub struct Relation {
    pub signature: Signature,
    /// A function's result is the last.
    pub parameters: Vec<Var>,
    pub program: Program,
}

/// A goal macro in ordinary code.
pub struct StandAlone {
    /// The names that [`Goal::Child`] refers to.
    pub children: Vec<Ident>,
    pub program: Program,
}

pub struct Query {
    pub options: QueryOptions,
    /// The variables of an answer.
    pub shown: Vec<Var>,
    pub inputs: Vec<Input>,
    pub program: Program,
}

/// A Rust value that `run!` reads before the search, and the variable that then holds it.
pub struct Input {
    pub var: Var,
    pub value: Rust,
    pub at: Extent,
}
