//! The goals that are left once names are resolved and sugar is gone.

use crate::collecting::CollectVec;
use crate::extent::Extent;
use crate::member::MemberCall;
use crate::operators::{Aggregate, Comparison};
use crate::syntax::Plain;
use crate::term::{Path, Rust, Term, Var};
use crate::var_map::VarSet;
use proc_macro2::{Ident, Span, TokenStream};
use syn::Type;

pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    /// Two arithmetic expressions compare in this way.
    Compare {
        comparison: Comparison,
        terms: [Term; 2],
        text: String,
    },
    Truth(Box<Reified>),
    /// A Rust expression of type `bool`.
    Test(Rust, Extent),
    /// Makes the variable a constant that nothing else equals.
    Eigen(Var),
    Trace(Site),
    /// Tells the debugger of a negation's own variables, which a counterexample shows.
    Quantify(Site),
    /// Fails, and tells the debugger that the goal with this text has.
    Fail(&'static str, Span),
    /// A built-in goal that succeeds or fails at once.
    Immediate(Call),
    Call(Call),
    Member(Box<MemberCall>),
    /// A goal that Rust code builds each time.
    Rust(Rust, Extent),
    /// One of the goals that a stand-alone macro was given by name.
    Child(usize),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    /// Any of the goals, with a constant expression for the weight of each.
    Weighted(Vec<Goal>, Vec<TokenStream>),
    Fresh(Vec<Var>, Box<Goal>),
    /// The goal after the first test that has an answer, or else `otherwise`.
    FirstOf {
        first_only: bool,
        clauses: Vec<(Goal, Goal)>,
        otherwise: Box<Goal>,
    },
    Once(Box<Goal>),
    /// Any of the goals, each after the one before has no more answers.
    InOrder(Vec<Goal>),
    Forget(Box<Goal>),
    /// The goal, once the site's variables are ground.
    Project(Site, Box<Goal>),
    /// An inner search. `gather` makes `result` from the values of `template`, which is the first
    /// of the search's own variables. The site's variables are those from outside.
    Inner {
        gather: Gather,
        site: Site,
        template: Var,
        result: Var,
        goal: Box<Goal>,
    },
}

/// Whether two terms or arithmetic expressions compare in this way.
pub struct Reified {
    pub comparison: Comparison,
    pub terms: [Term; 2],
    /// A variable: a `bool`, or an integer that is 0 or 1.
    pub result: Term,
    pub text: String,
}

/// What an inner search makes of its answers.
#[derive(Clone, Copy)]
pub enum Gather {
    /// It holds if there is none.
    Not,
    Aggregate(Aggregate),
}

/// A goal that an error or a trace names, with some variables.
pub struct Site {
    pub text: String,
    pub at: Span,
    pub variables: Vec<Var>,
}

/// A closure among the arguments of a call.
pub struct Lambda {
    pub parameters: Vec<Var>,
    pub body: Goal,
}

pub struct Call {
    pub at: Extent,
    pub relation: Path,
    /// The plain parameter that is called, if it is one.
    pub callee: Option<Var>,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Of a relation or of a closure.
    Parameter,
    /// A query or an aggregate gathers its values.
    Answer,
    Fresh,
    Pattern,
    /// `project!`, `predicate!` or `trace_vars!` has declared it for an outer term.
    Inspected,
    /// A constant of `eigen!`.
    Eigen,
    /// Made by the compiler.
    Temporary,
    /// Not a logic variable, but a plain parameter.
    Plain(Plain),
    /// Not a logic variable, but an argument that `run!` has read.
    Argument,
}

pub struct Variable {
    pub name: Ident,
    pub declared_type: Option<Type>,
    pub origin: Origin,
    /// How often it is written, apart from its declaration.
    pub uses: usize,
}

impl Variable {
    pub fn is_reference(&self) -> bool {
        matches!(self.origin, Origin::Plain(plain) if plain.is_reference)
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.origin, Origin::Plain(_) | Origin::Argument)
    }

    /// Whether its type is left to rustc. A fresh one that is never used has no type to find.
    pub fn is_inferred(&self) -> bool {
        let is_optional = matches!(self.origin, Origin::Fresh | Origin::Pattern);
        self.declared_type.is_none() && (self.uses > 0 || !is_optional)
    }
}

impl Goal {
    /// The disjunction of `clauses`. If any has a weight, each of the others has 1.
    pub fn any(clauses: Vec<(Option<TokenStream>, Goal)>) -> Goal {
        let (weights, goals): (Vec<_>, Vec<Goal>) = clauses.into_iter().unzip();
        if weights.iter().all(Option::is_none) {
            return Goal::Any(goals);
        }
        Goal::Weighted(
            goals,
            weights
                .into_iter()
                .map(|weight| weight.unwrap_or_else(|| quote::quote!(1)))
                .collect_vec(),
        )
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Goal::Unify(left, right) | Goal::Differ(left, right) => vec![left, right],
            Goal::Compare { terms: [left, right], .. } => vec![left, right],
            Goal::Truth(truth) => truth.terms.iter().chain([&truth.result]).collect_vec(),
            Goal::Immediate(call) | Goal::Call(call) => call.arguments.iter().collect_vec(),
            Goal::Member(call) => call.terms.iter().collect_vec(),
            _ => Vec::new(),
        }
    }

    pub fn subgoals(&self) -> Vec<&Goal> {
        match self {
            Goal::All(goals)
            | Goal::Any(goals)
            | Goal::Weighted(goals, _)
            | Goal::InOrder(goals) => goals.iter().collect_vec(),
            Goal::Fresh(_, goal)
            | Goal::Once(goal)
            | Goal::Forget(goal)
            | Goal::Project(_, goal)
            | Goal::Inner { goal, .. } => vec![goal],
            Goal::FirstOf { clauses, otherwise, .. } => {
                let mut goals = Vec::new();
                for (test, goal) in clauses {
                    goals.push(test);
                    goals.push(goal);
                }
                goals.push(otherwise);
                goals
            }
            _ => Vec::new(),
        }
    }

    /// The goals of a block, or else the goal itself.
    pub fn conjuncts(&self) -> &[Goal] {
        if let Goal::All(goals) = self { goals } else { std::slice::from_ref(self) }
    }

    pub fn visit_variables(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Goal::Rust(Rust { mentions: vars, .. }, _)
            | Goal::Test(Rust { mentions: vars, .. }, _)
            | Goal::Trace(Site { variables: vars, .. })
            | Goal::Quantify(Site { variables: vars, .. })
            | Goal::Project(Site { variables: vars, .. }, _) => {
                for &var in vars {
                    visit(var);
                }
            }
            Goal::Member(call) => call.whole.mentions.iter().for_each(|&var| visit(var)),
            Goal::Eigen(var)
            | Goal::Inner { result: var, .. }
            | Goal::Call(Call { callee: Some(var), .. }) => visit(*var),
            _ => {}
        }
        for term in self.terms() {
            term.visit_variables(visit);
        }
        for goal in self.subgoals() {
            goal.visit_variables(visit);
        }
    }

    /// Whether it has at most one answer and never suspends, so can be straight-line code.
    pub fn is_immediate(&self) -> bool {
        match self {
            Goal::Unify(..) | Goal::Differ(..) | Goal::Compare { .. } | Goal::Immediate(_) => true,
            Goal::Truth(_)
            | Goal::Test(..)
            | Goal::Fail(..)
            | Goal::Eigen(_)
            | Goal::Trace(_)
            | Goal::Quantify(_) => true,
            Goal::All(goals) => goals.iter().all(Goal::is_immediate),
            Goal::Fresh(_, goal) => goal.is_immediate(),
            _ => false,
        }
    }

    /// Whether its code may make a choice before it gives the machine a turn.
    pub fn chooses_at_once(&self) -> bool {
        match self {
            Goal::All(goals) => {
                goals.iter().find(|goal| !goal.is_immediate()).is_some_and(Goal::chooses_at_once)
            }
            Goal::Fresh(_, goal) => goal.chooses_at_once(),
            Goal::Call(_) | Goal::Member(_) | Goal::Rust(..) | Goal::Child(_) => false,
            _ => !self.is_immediate(),
        }
    }

    /// The variables that it uses of those declared before `first_inner`.
    pub fn outer_variables(&self, first_inner: usize) -> VarSet {
        let mut outer = VarSet::default();
        self.visit_variables(&mut |var| {
            if var.0 < first_inner {
                outer.insert(var);
            }
        });
        outer
    }

    pub fn variables(&self) -> VarSet {
        self.outer_variables(usize::MAX)
    }

    /// Adds the immediate goals that run before any other. Returns whether those are all of it.
    pub fn leading<'a>(&'a self, found: &mut Vec<&'a Goal>) -> bool {
        match self {
            Goal::All(goals) => goals.iter().all(|goal| goal.leading(found)),
            Goal::Fresh(_, goal) => goal.leading(found),
            // Rust code may have effects, which a clause that is skipped would lose.
            Goal::Test(..) | Goal::Trace(_) => false,
            _ if self.is_immediate() => {
                found.push(self);
                true
            }
            _ => false,
        }
    }
}
