//! The goals that are left once names are resolved and sugar is gone.

use crate::diagnostics::Extent;
use crate::term::{Path, Rust, Term, Var};
use proc_macro2::{Ident, TokenStream};

pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    /// A built-in goal that succeeds or fails at once.
    Immediate(Call),
    Call(Call),
    /// A goal that Rust code builds each time.
    Rust(Rust, Extent),
    /// One of the goals that a stand-alone macro was given by name.
    Child(usize),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    Fresh(Vec<Var>, Box<Goal>),
    /// The goal after the first test that has an answer, or else `otherwise`.
    FirstOf {
        first_only: bool,
        clauses: Vec<(Goal, Goal)>,
        otherwise: Box<Goal>,
    },
    Once(Box<Goal>),
}

pub struct Call {
    pub at: Extent,
    pub relation: Path,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Parameter,
    Query,
    Fresh,
    Pattern,
    /// Made by the compiler.
    Temporary,
}

pub struct Variable {
    pub name: Ident,
    pub declared_type: Option<TokenStream>,
    pub origin: Origin,
    /// How often it is written, apart from its declaration.
    pub uses: usize,
}

impl Variable {
    /// Whether its type is left to rustc. One that is never used has no type to find.
    pub fn is_inferred(&self) -> bool {
        self.declared_type.is_none()
            && (self.uses > 0 || matches!(self.origin, Origin::Temporary | Origin::Query))
    }
}

impl Goal {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Goal::Unify(left, right) | Goal::Differ(left, right) => vec![left, right],
            Goal::Immediate(call) | Goal::Call(call) => call.arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn subgoals(&self) -> Vec<&Goal> {
        match self {
            Goal::All(goals) | Goal::Any(goals) => goals.iter().collect(),
            Goal::Fresh(_, goal) | Goal::Once(goal) => vec![goal],
            Goal::FirstOf { clauses, otherwise, .. } => {
                clauses.iter().flat_map(|(test, goal)| [test, goal]).chain([&**otherwise]).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn visit_variables(&self, visit: &mut dyn FnMut(Var)) {
        if let Goal::Rust(rust, _) = self {
            rust.mentions.iter().copied().for_each(&mut *visit);
        }
        self.terms().into_iter().for_each(|term| term.visit_variables(visit));
        self.subgoals().into_iter().for_each(|goal| goal.visit_variables(visit));
    }

    /// Whether it has at most one answer and never suspends, so can be straight-line code.
    pub fn is_immediate(&self) -> bool {
        match self {
            Goal::Unify(..) | Goal::Differ(..) | Goal::Immediate(_) => true,
            Goal::All(_) | Goal::Fresh(..) => self.subgoals().into_iter().all(Goal::is_immediate),
            _ => false,
        }
    }

    /// Adds the immediate goals that run before any other. Returns whether those are all of it.
    pub fn leading<'a>(&'a self, found: &mut Vec<&'a Goal>) -> bool {
        match self {
            Goal::All(_) | Goal::Fresh(..) => {
                self.subgoals().into_iter().all(|goal| goal.leading(found))
            }
            _ if self.is_immediate() => {
                found.push(self);
                true
            }
            _ => false,
        }
    }
}
