//! Calls, and the arguments that are not terms.

use super::goals::succeed;
use super::terms::cloned;
use super::{Host, IMMEDIATE_GOALS, Resolver};
use crate::core_goal::{Call, Goal, Lambda, Origin};
use crate::extent::Extent;
use crate::name;
use crate::syntax::{Cursor, Nested};
use crate::term::{Path, Role, Rust, Term, TermKind};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

fn runtime_path(function: &str, at: Extent) -> Path {
    let mut tokens = quote!(__k);
    let mut last = Ident::new("__k", at.start());
    for segment in function.split(':') {
        if !segment.is_empty() {
            last = Ident::new(segment, at.start());
            tokens.extend(quote!(::#last));
        }
    }
    Path { tokens: Extent::from(at.first).placed(tokens), last, is_single: false }
}

/// A call of one of the runtime's immediate goals, on resolved terms.
pub(super) fn immediate(function: &str, at: Extent, arguments: Vec<Term>) -> Goal {
    Goal::Immediate(Call { at, relation: runtime_path(function, at), callee: None, arguments })
}

/// The inside of `{ |x| … }`, which is a closure of Rust's.
fn rust_closure(rust: &Rust) -> Option<TokenStream> {
    let Some(TokenTree::Group(braces)) =
        rust.tokens.clone().into_iter().next().filter(|_| rust.role == Role::Braced)
    else {
        return None;
    };
    let mut inside = Cursor::inside(&braces);
    inside.eat("&");
    (inside.has("|") || inside.has_word("move")).then(|| braces.stream())
}

impl Resolver {
    pub(super) fn call(&mut self, relation: Path, arguments: Vec<Term>, at: Extent) -> Goal {
        let (goal, flattened) =
            self.flattening(|this| this.call_for(relation, arguments, None, at));
        flattened.before(goal)
    }

    pub(super) fn runtime_call(
        &mut self,
        function: &str,
        at: Extent,
        arguments: Vec<Term>,
    ) -> Goal {
        self.call(runtime_path(function, at), arguments, at)
    }

    /// A call, with `result` as one more argument if it is of a function.
    pub(super) fn call_for(
        &mut self,
        relation: Path,
        arguments: Vec<Term>,
        result: Option<Term>,
        at: Extent,
    ) -> Goal {
        let name = &relation.last;
        if relation.is_single && self.is_logic_variable(name) {
            self.error(
                name.span(),
                format!(
                    "`{name}` is a logic variable here, so it cannot be called; rename the variable"
                ),
            );
            return succeed();
        }
        let is_immediate = relation.is_single && name::is_among(name, &IMMEDIATE_GOALS);
        if is_immediate && result.is_some() {
            self.error(at, format!("expected a term, found the goal `{name}`; state it on its own, before or after this one"));
            return succeed();
        }
        let callee = self.lookup(name).filter(|_| relation.is_single);
        let mut call = Call { at, relation, callee, arguments: Vec::new() };
        for argument in arguments {
            call.arguments.push(self.argument(argument));
        }
        if let Some(result) = result {
            call.arguments.push(result);
        }
        if is_immediate { Goal::Immediate(call) } else { Goal::Call(call) }
    }

    fn argument(&mut self, mut term: Term) -> Term {
        self.resolve_name(&mut term);
        // In `eigen!`, a value may be a term from outside, which must be kept from the constant.
        let must_be_term = self.host == Host::Macro && !self.eigens.is_empty();
        match &mut term.kind {
            TermKind::Variable(..) => {}
            &mut TermKind::Nested(index)
                if matches!(self.parser.nested[index], Some(Nested::Closure { .. })) =>
            {
                term.kind = self.lambda(index, term.at);
            }
            TermKind::Rust(rust)
                if rust.role != Role::Literal && (!must_be_term || rust.role == Role::Verbatim) =>
            {
                self.classify(rust);
                self.resolve_value(&mut term);
            }
            _ => return self.term(term),
        }
        term
    }

    fn classify(&self, rust: &mut Rust) {
        let name = name::alone(rust.tokens.clone());
        let origin = name
            .as_ref()
            .and_then(|name| self.lookup(name))
            .map(|var| self.variables[var.0].origin);
        let is_borrow =
            rust.tokens.clone().into_iter().next().is_some_and(|first| first.to_string() == "&");
        match (name, origin, rust_closure(rust)) {
            (_, Some(Origin::Plain { is_reference: true, .. }), _) => rust.role = Role::Reference,
            (Some(name), Some(_), _) => *rust = cloned(&name, name.span().into()),
            (.., Some(closure)) => *rust = Rust::new(closure, Role::Verbatim),
            _ if is_borrow => rust.role = Role::Reference,
            _ if rust.role != Role::Verbatim => {
                *rust = Rust::new(rust.without_braces(), Role::Argument)
            }
            _ => {}
        }
    }

    fn lambda(&mut self, index: usize, at: Extent) -> TermKind {
        let Some(Nested::Closure { mut parameters, result, body }) =
            self.parser.nested[index].take()
        else {
            return TermKind::Error;
        };
        let first = self.variables.len();
        let is_function = result.is_some();
        if let Some(result) = result {
            parameters.push(result);
        }
        let parameters = self.declare(parameters, Origin::Parameter);
        let result =
            parameters.last().filter(|_| is_function).map(|&result| self.variable_term(result, at));
        let body = self.goal_for(body, result.as_ref());
        self.leave(&parameters);
        let mut captured = body.outer_variables(first).into_vec();
        for &(input, ..) in &self.inputs {
            if input.0 >= first {
                captured.push(input);
            }
        }
        self.lambdas.push(Lambda { parameters, body });
        TermKind::Lambda { index: self.lambdas.len() - 1, captured }
    }
}
