//! Finds the generic types of a relation that are terms, for which `Logic` is implied.
//!
//! Declared types show most of them. A term can also get its type by inference from a Rust value,
//! which a macro cannot follow, so there the parameter's bounds say what it is likely to be for.

use crate::core_goal::{Goal, Origin};
use crate::generics::{self, TermTypes};
use crate::program::{Program, Relation};
use crate::term::{Rust, Term, TermKind};
use crate::{name, types};
use proc_macro2::Ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Generics, PathSegment};

/// Their arguments are the types of terms, wherever they are written.
const OVER_TERMS: [&str; 3] = ["Facts", "Relation", "Term"];

/// These bounds are as usual on a term as on any other value.
#[rustfmt::skip]
const VALUE_TRAITS: [&str; 11] = [
    "Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd", "Send", "Sync",
];

pub fn term_types(relation: &Relation) -> TermTypes {
    let generics = &relation.signature.generics;
    let mut finder = Finder { generics, terms: TermTypes::default() };
    if generics.type_params().next().is_none() {
        return finder.terms;
    }
    finder.visit_generics_mut(&mut generics.clone());
    for variable in &relation.program.variables {
        match &variable.declared_type {
            Some(declared) if variable.is_plain() => finder.visit_type_mut(&mut declared.clone()),
            Some(declared) => finder.terms.add(declared, generics, None),
            None => {}
        }
    }
    let mut terms = finder.terms;
    for parameter in generics.type_params().map(|parameter| &parameter.ident) {
        if !terms.mentions(parameter) && may_be_inferred(parameter, relation) {
            terms.add_parameter(parameter);
        }
    }
    terms
}

/// Finds the arguments of [`OVER_TERMS`].
struct Finder<'a> {
    generics: &'a Generics,
    terms: TermTypes,
}

impl VisitMut for Finder<'_> {
    fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
        if name::is_among(&segment.ident, &OVER_TERMS) {
            for argument in types::arguments(segment) {
                self.terms.add(argument, self.generics, None);
            }
        }
        visit_mut::visit_path_segment_mut(self, segment);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

fn may_be_inferred(parameter: &Ident, Relation { signature, program, .. }: &Relation) -> bool {
    let bounds = generics::bounds_of(&signature.generics, parameter);
    let is_mere_value = bounds.iter().all(|bound| generics::ends_in(&bound.path, &VALUE_TRAITS));
    let uses = Uses { parameter, is_mere_value, relation: &signature.name, program };
    let lambdas = program.lambdas.iter().map(|lambda| &lambda.body);
    std::iter::once(&program.body).chain(lambdas).any(|goal| uses.may_make_term(goal))
}

/// The uses that a body makes of the values of one type parameter.
struct Uses<'a> {
    parameter: &'a Ident,
    /// Whether its bounds give no other purpose to it.
    is_mere_value: bool,
    relation: &'a Ident,
    program: &'a Program,
}

impl Uses<'_> {
    fn may_make_term(&self, goal: &Goal) -> bool {
        let terms = goal.terms();
        let is_here = match goal {
            Goal::Call(call) if call.relation.is_single && call.relation.last == *self.relation => {
                false
            }
            Goal::Call(call) => {
                self.is_mere_value
                    && (types::mentions(&call.relation.tokens, self.parameter)
                        || terms
                            .iter()
                            .any(|term| self.any_value(term, &|rust| self.involves(rust))))
            }
            Goal::Rust(rust, _) => self.is_mere_value && self.involves(rust),
            _ if terms.iter().any(|term| self.has_declared_type(term)) => false,
            _ => terms.iter().any(|term| {
                self.any_value(term, &|rust| {
                    self.involves(rust)
                        && (self.is_mere_value || name::alone(rust.tokens.clone()).is_some())
                })
            }),
        };
        is_here || goal.subgoals().iter().any(|goal| self.may_make_term(goal))
    }

    fn has_declared_type(&self, term: &Term) -> bool {
        term.as_variable().is_some_and(|var| self.program.variables[var.0].declared_type.is_some())
    }

    fn any_value(&self, term: &Term, test: &dyn Fn(&Rust) -> bool) -> bool {
        match &term.kind {
            TermKind::Rust(rust) => test(rust),
            _ => term.children().iter().any(|child| self.any_value(child, test)),
        }
    }

    /// Whether Rust code names the type, or a plain parameter that has it.
    fn involves(&self, rust: &Rust) -> bool {
        let mut mentioned = rust.mentions.iter().map(|var| &self.program.variables[var.0]);
        types::mentions(&rust.tokens, self.parameter)
            || mentioned.any(|variable| {
                matches!(variable.origin, Origin::Plain(_))
                    && types::mentions(&variable.declared_type, self.parameter)
            })
    }
}
