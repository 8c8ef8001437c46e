//! Calls, and the arguments that are not terms.

use super::goals::succeed;
use super::terms::cloned;
use super::{IMMEDIATE_GOALS, Resolver};
use crate::core_goal::{Call, Goal, Lambda, Origin};
use crate::extent::Extent;
use crate::program::Host;
use crate::syntax::{Cursor, Nested};
use crate::term::{Path, Role, Rust, Term, TermKind};
use crate::{fragment, name};
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::quote;

/// A goal of the runtime's that sugar lowers to.
#[derive(Clone, Copy)]
pub(super) enum RuntimeGoal {
    Among,
    Both,
    Convert,
    /// The same, to a type whose name does not show that it is an integer.
    ConvertToNamed,
    Either,
    Finite,
    Hide,
    Negation,
    OneOf,
    TruthOfAmong,
}

impl RuntimeGoal {
    pub(super) fn path(self, at: Extent) -> Path {
        let segment = |name| Ident::new(name, at.start());
        let (owner, last) = match self {
            RuntimeGoal::Among => (Some(segment("Discrete")), segment("among")),
            RuntimeGoal::Both => (None, segment("both")),
            RuntimeGoal::Convert => (Some(segment("Convertible")), segment("convert")),
            RuntimeGoal::ConvertToNamed => (Some(segment("IntegerType")), segment("convert")),
            RuntimeGoal::Either => (None, segment("either")),
            RuntimeGoal::Finite => (Some(segment("Discrete")), segment("finite")),
            RuntimeGoal::Negation => (None, segment("negation")),
            RuntimeGoal::TruthOfAmong => (Some(segment("Discrete")), segment("truth_of_among")),
            RuntimeGoal::Hide => (None, segment("hide")),
            RuntimeGoal::OneOf => (None, segment("one_of")),
        };
        let owner = owner.iter();
        let tokens = Extent::from(at.first).placed(quote!(__k #(::#owner)* ::#last));
        Path { tokens, last, is_single: false }
    }

    /// A call of one that succeeds or fails at once, on resolved terms.
    pub(super) fn immediate(self, at: Extent, arguments: Vec<Term>) -> Goal {
        Goal::Immediate(Call { at, relation: self.path(at), callee: None, arguments })
    }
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
    inside.has_closure().then(|| braces.stream())
}

impl Resolver<'_> {
    pub(super) fn call(&mut self, relation: Path, arguments: Vec<Term>, at: Extent) -> Goal {
        let (goal, flattened) =
            self.flattening(|this| this.call_for(relation, arguments, None, at));
        flattened.before(goal)
    }

    pub(super) fn runtime_call(
        &mut self,
        function: RuntimeGoal,
        at: Extent,
        arguments: Vec<Term>,
    ) -> Goal {
        self.call(function.path(at), arguments, at)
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
        let callee =
            match relation.field().and_then(|field| fragment::opened(field).into_iter().next()) {
                Some(TokenTree::Ident(holder)) => self.lookup(&holder),
                _ => self.lookup(name).filter(|_| relation.is_single),
            };
        let mut call = Call { at, relation, callee, arguments: Vec::new() };
        let takes_only_terms = is_immediate
            || callee.is_some_and(|callee| {
                matches!(self.variables[callee.0].origin, Origin::Plain(plain) if plain.is_relation)
            });
        for argument in arguments {
            call.arguments.push(if takes_only_terms {
                self.term(argument)
            } else {
                self.argument(argument)
            });
        }
        if let Some(result) = result {
            call.arguments.push(result);
        }
        if is_immediate { Goal::Immediate(call) } else { Goal::Call(call) }
    }

    fn argument(&mut self, mut term: Term) -> Term {
        self.leave_to_rust(&mut term);
        self.resolve_name(&mut term);
        // In `eigen!`, a value may be a term from outside, which must be kept from the constant.
        let must_be_term = self.host == Host::Macro && !self.eigens.is_empty();
        match &mut term.kind {
            TermKind::Variable(..) => {}
            TermKind::Text(text) => {
                let mut literal = Literal::string(text);
                literal.set_span(term.at.first);
                term.kind = TermKind::Rust(Rust::new(quote!(#literal), Role::TextArgument));
            }
            &mut TermKind::Nested(index)
                if matches!(self.tables.nested[index], Some(Nested::Closure { .. })) =>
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
        let var = name.as_ref().and_then(|name| self.lookup(name));
        let is_by_value = var.is_some_and(|var| {
            matches!(self.variables[var.0].origin, Origin::Plain(plain) if !plain.is_reference)
        });
        if let Some(name) = name.filter(|_| is_by_value) {
            *rust = cloned(&name, name.span().into());
        } else if let Some(closure) = rust_closure(rust) {
            *rust = Rust::new(closure, Role::Verbatim);
        } else if rust.role != Role::Verbatim {
            *rust = Rust::new(rust.without_braces(), Role::Argument);
        }
    }

    fn lambda(&mut self, index: usize, at: Extent) -> TermKind {
        let Some(Nested::Closure { mut parameters, result, body }) =
            self.tables.nested[index].take()
        else {
            return TermKind::Error;
        };
        let first = self.variables.len();
        let is_function = result.is_some();
        if let Some(result) = result {
            parameters.push(*result);
        }
        let parameters = self.declare(parameters, Origin::Parameter);
        let result =
            parameters.last().filter(|_| is_function).map(|&result| self.variable_term(result, at));
        let body = self.goal_for(body, result.as_ref());
        self.leave(&parameters);
        let mut captured = body.outer_variables(first).into_vec();
        captured.extend(self.inputs.iter().map(|input| input.var).filter(|var| var.0 >= first));
        self.lambdas.push(Lambda { parameters, body });
        TermKind::Lambda { index: self.lambdas.len() - 1, captured }
    }
}
