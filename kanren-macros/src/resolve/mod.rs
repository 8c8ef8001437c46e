//! Finds what each name means, and lowers sugar to core goals.

mod calls;
mod casts;
mod committed;
mod flatten;
mod goals;
mod inner;
mod items;
mod matche;
mod member;
mod outcomes;
mod rules;
mod terms;
mod truths;

pub use items::{query, relation, stand_alone};

use crate::core_goal::{Goal, Lambda, Origin, Variable};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::name;
use crate::program::{Host, Input, Program};
use crate::syntax::{Binder, Tables};
use crate::term::{Term, TermKind, Var};
use proc_macro2::{Ident, Span};
use std::collections::HashMap;

/// The goals that the compiler runs in line. Users cannot define relations with these names.
pub const IMMEDIATE_GOALS: [&str; 6] =
    ["succeed", "fail", "symbolo", "numbero", "stringo", "absento"];

struct Resolver<'a> {
    host: Host,
    tables: Tables,
    diagnostics: &'a mut Diagnostics,
    variables: Vec<Variable>,
    /// The variables in scope, by name, innermost last.
    scope: HashMap<String, Vec<Var>>,
    children: Vec<Ident>,
    inputs: Vec<Input>,
    lambdas: Vec<Lambda>,
    /// What the goal that is being resolved needs round it.
    flattened: flatten::Flattened,
    /// The variables that Rust code sees as values here.
    projected: Vec<Var>,
    /// The constants of the enclosing `eigen!`s.
    eigens: Vec<Var>,
}

impl<'a> Resolver<'a> {
    fn new(host: Host, tables: Tables, diagnostics: &'a mut Diagnostics) -> Self {
        Resolver {
            host,
            tables,
            diagnostics,
            variables: Vec::new(),
            scope: HashMap::new(),
            children: Vec::new(),
            inputs: Vec::new(),
            lambdas: Vec::new(),
            flattened: flatten::Flattened::default(),
            projected: Vec::new(),
            eigens: Vec::new(),
        }
    }

    fn finish(self, body: Goal) -> Program {
        let Resolver { host, variables, lambdas, tables, .. } = self;
        Program { host, body, variables, lambdas, inner_macros: tables.inner_macros }
    }

    fn term_at(&mut self, at: Extent, kind: TermKind) -> Term {
        self.tables.ids.term_at(at, kind)
    }

    /// Brings `binders` into scope, until [`Self::leave`].
    fn declare(&mut self, binders: Vec<Binder>, origin: Origin) -> Vec<Var> {
        let first = self.variables.len();
        let mut vars = Vec::new();
        for Binder { name, declared_type } in binders {
            let is_repeated = self.lookup(&name).is_some_and(|earlier| earlier.0 >= first);
            if is_repeated {
                let kind = if origin == Origin::Parameter { "parameter" } else { "variable" };
                self.error(name.span(), format!("the {kind} `{name}` is declared twice; give each its own name, and unify them with `==` if they are equal"));
            }
            if name == "_" || is_repeated {
                let var = self.temporary();
                self.variables[var.0].declared_type = declared_type;
                vars.push(var);
            } else {
                vars.push(self.add(Variable { name, declared_type, origin, uses: 0 }));
            }
        }
        vars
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
        let name = Ident::new(&format!("__temporary{}", self.variables.len()), Span::mixed_site());
        self.add(Variable { name, declared_type: None, origin: Origin::Temporary, uses: 0 })
    }

    fn variable_term(&mut self, var: Var, at: Extent) -> Term {
        let Variable { name, origin, .. } = &self.variables[var.0];
        let text =
            if *origin == Origin::Temporary { "the result".to_owned() } else { name::text(name) };
        Term { text, ..self.term_at(at, TermKind::Variable(var, name.clone())) }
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
        let mut namesakes = self.namesakes(&name::text(name)).iter();
        namesakes.rfind(|var| name::is_same(name, &self.variables[var.0].name)).copied()
    }

    fn error(&mut self, at: impl Into<Extent>, message: impl AsRef<str>) {
        self.diagnostics.error(at, message);
    }

    fn is_logic_variable(&self, name: &Ident) -> bool {
        self.lookup(name).is_some_and(|var| !self.variables[var.0].is_plain())
    }

    /// Runs `resolve` with `binders` in scope, and declares them round its goal.
    fn fresh(
        &mut self,
        binders: Vec<Binder>,
        origin: Origin,
        resolve: impl FnOnce(&mut Self, &[Var]) -> Goal,
    ) -> Goal {
        let vars = self.declare(binders, origin);
        let goal = resolve(self, &vars);
        // A constant of `eigen!` cannot be bound.
        let goal = if origin == Origin::Eigen { goal } else { self.under_rules(&vars, goal) };
        self.leave(&vars);
        Goal::Fresh(vars, Box::new(goal))
    }
}
