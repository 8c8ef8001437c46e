//! Finds what each name means, and lowers sugar to core goals.

mod committed;
mod matche;
mod terms;

use crate::core_goal::{Call, Goal, Origin, Variable};
use crate::diagnostics::Extent;
use crate::name;
use crate::syntax::{self, Binder, Parser};
use crate::term::{Path, Rust, Term, TermKind, Var};
use proc_macro2::{Ident, Span, TokenTree};
use quote::format_ident;
use std::collections::HashMap;

/// The goals that the compiler runs in line. Users cannot define relations with these names.
pub const IMMEDIATE_GOALS: [&str; 6] =
    ["succeed", "fail", "symbolo", "numbero", "stringo", "absento"];

/// Where the goals stand, which decides how they reach Rust values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Relation,
    /// A goal macro in ordinary code. It takes the goals that it names as its children.
    Macro,
    /// `run!`, which reads its values once, as inputs.
    Query,
}

pub struct Resolver {
    pub parser: Parser,
    host: Host,
    pub variables: Vec<Variable>,
    /// The variables in scope, by name, innermost last.
    scope: HashMap<String, Vec<Var>>,
    pub children: Vec<Ident>,
    pub inputs: Vec<(Var, Rust, Extent)>,
}

impl Resolver {
    pub fn new(parser: Parser, host: Host) -> Resolver {
        let (variables, children, inputs) = (Vec::new(), Vec::new(), Vec::new());
        Resolver { parser, host, variables, scope: HashMap::new(), children, inputs }
    }

    /// Brings `binders` into scope, until [`Self::leave`].
    pub fn declare(&mut self, binders: Vec<Binder>, origin: Origin) -> Vec<Var> {
        let first = self.variables.len();
        let declare_one = |Binder { name, declared_type }: Binder| {
            let is_repeated = self.lookup(&name).is_some_and(|earlier| earlier.0 >= first);
            if is_repeated {
                let kind = if origin == Origin::Parameter { "parameter" } else { "variable" };
                self.error(name.span(), format!("the {kind} `{name}` is declared twice; give each its own name, and unify them with `==` if they are equal"));
            }
            if name == "_" || is_repeated {
                let var = self.temporary();
                self.variables[var.0].declared_type = declared_type;
                return var;
            }
            self.add(Variable { name, declared_type, origin, uses: 0 })
        };
        binders.into_iter().map(declare_one).collect()
    }

    fn add(&mut self, variable: Variable) -> Var {
        let var = Var(self.variables.len());
        if variable.origin != Origin::Temporary {
            self.scope.entry(name::text(&variable.name)).or_default().push(var);
        }
        self.variables.push(variable);
        var
    }

    fn temporary(&mut self) -> Var {
        let name = format_ident!("__temporary{}", self.variables.len(), span = Span::mixed_site());
        self.add(Variable { name, declared_type: None, origin: Origin::Temporary, uses: 0 })
    }

    fn variable_term(&mut self, var: Var, at: Extent) -> Term {
        self.parser.term_at(at, TermKind::Variable(var, self.variables[var.0].name.clone()))
    }

    fn leave(&mut self, vars: &[Var]) {
        for var in vars {
            self.scope.get_mut(&name::text(&self.variables[var.0].name)).map(Vec::pop);
        }
    }

    fn namesakes(&self, name: &str) -> &[Var] {
        self.scope.get(name).map_or(&[], Vec::as_slice)
    }

    fn lookup(&self, name: &Ident) -> Option<Var> {
        let mut namesakes = self.namesakes(&name::text(name)).iter().rev().copied();
        namesakes.find(|var| name::is_same(name, &self.variables[var.0].name))
    }

    fn error(&mut self, at: impl Into<Extent>, message: impl AsRef<str>) {
        self.parser.diagnostics.error(at, message);
    }

    pub fn goal(&mut self, goal: syntax::Goal) -> Goal {
        match goal {
            syntax::Goal::Unify(left, right) => Goal::Unify(self.term(left), self.term(right)),
            syntax::Goal::Differ(left, right) => Goal::Differ(self.term(left), self.term(right)),
            syntax::Goal::Block(goals) => Goal::All(self.goals(goals)),
            syntax::Goal::Conde(goals) => Goal::Any(self.goals(goals)),
            syntax::Goal::Fresh(binders, body) => {
                let vars = self.declare(binders, Origin::Fresh);
                let body = self.goal(*body);
                self.leave(&vars);
                Goal::Fresh(vars, Box::new(body))
            }
            syntax::Goal::Matche(term, arms) => self.matche(term, arms),
            syntax::Goal::Committed { first_only, clauses } => self.committed(first_only, clauses),
            syntax::Goal::Once(goal) => Goal::Once(Box::new(self.goal(*goal))),
            syntax::Goal::Call(relation, arguments, at) => self.call(relation, arguments, at),
            syntax::Goal::Rust(rust, at) => self.rust_goal(rust, at),
            syntax::Goal::Error => Goal::All(Vec::new()),
        }
    }

    fn goals(&mut self, goals: Vec<syntax::Goal>) -> Vec<Goal> {
        goals.into_iter().map(|goal| self.goal(goal)).collect()
    }

    fn call(&mut self, relation: Path, arguments: Vec<Term>, at: Extent) -> Goal {
        let name = &relation.last;
        if relation.is_single && self.lookup(name).is_some() {
            self.error(
                name.span(),
                format!(
                    "`{name}` is a logic variable here, so it cannot be called; rename the variable"
                ),
            );
            return Goal::All(Vec::new());
        }
        let is_immediate = relation.is_single && IMMEDIATE_GOALS.iter().any(|goal| name == goal);
        let arguments = arguments.into_iter().map(|argument| self.term(argument)).collect();
        let call = Call { at, relation, arguments };
        if is_immediate { Goal::Immediate(call) } else { Goal::Call(call) }
    }

    fn rust_goal(&mut self, mut rust: Rust, at: Extent) -> Goal {
        let tokens: Vec<TokenTree> = rust.tokens.clone().into_iter().collect();
        if let [TokenTree::Ident(name)] = &tokens[..] {
            if self.lookup(name).is_some() {
                self.error(at, format!("expected a goal, found the variable `{name}`; unify it with a term, as in `{name} == true`"));
                return Goal::All(Vec::new());
            }
            if self.host == Host::Macro {
                let known = self.children.iter().position(|child| name::is_same(child, name));
                return Goal::Child(known.unwrap_or_else(|| {
                    self.children.push(name.clone());
                    self.children.len() - 1
                }));
            }
        }
        self.find_mentions(&mut rust);
        Goal::Rust(rust, at)
    }
}
