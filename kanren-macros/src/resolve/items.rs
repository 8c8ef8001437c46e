//! Resolves the whole input of each macro.

use super::{IMMEDIATE_GOALS, Resolver};
use crate::core_goal::Origin;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::name;
use crate::program::{Host, Query, Relation, StandAlone};
use crate::syntax::{self, Header, Tree};
use proc_macro2::{Ident, Span};
use std::mem::take;

pub fn relation(tree: Tree<syntax::Relation>, diagnostics: &mut Diagnostics) -> Relation {
    let syntax::Relation { header: Header { signature, parameters, result }, body } = tree.root;
    let mut resolver = Resolver::new(Host::Relation, tree.tables, diagnostics);
    let name = &signature.name;
    if name::is_among(name, &IMMEDIATE_GOALS) {
        resolver.error(name.span(), format!("`{name}` is a built-in goal; choose another name"));
    }
    let (binders, plain): (Vec<_>, Vec<_>) =
        parameters.into_iter().map(|parameter| (parameter.binder, parameter.plain)).unzip();
    let mut parameters = resolver.declare(binders, Origin::Parameter);
    for (var, plain) in parameters.iter().zip(plain) {
        if let Some(plain) = plain {
            resolver.variables[var.0].origin = Origin::Plain(plain);
        }
    }
    let result = result.map(|declared| {
        let var = resolver.temporary();
        let at = Extent::of(&declared);
        parameters.push(var);
        resolver.variables[var.0].name = Ident::new("result", Span::mixed_site());
        resolver.variables[var.0].declared_type = Some(declared);
        resolver.variable_term(var, at)
    });
    let body = resolver.goal_for(body, result.as_ref());
    let body = resolver.under_rules(&parameters, body);
    Relation { signature, parameters, program: resolver.finish(body) }
}

pub fn stand_alone(tree: Tree<syntax::Goal>, diagnostics: &mut Diagnostics) -> StandAlone {
    let mut resolver = Resolver::new(Host::Macro, tree.tables, diagnostics);
    let body = resolver.goal(tree.root);
    StandAlone { children: take(&mut resolver.children), program: resolver.finish(body) }
}

pub fn query(tree: Tree<syntax::Query>, diagnostics: &mut Diagnostics) -> Query {
    let syntax::Query { options, variables, body } = tree.root;
    let mut resolver = Resolver::new(Host::Query, tree.tables, diagnostics);
    let shown = resolver.declare(variables, Origin::Answer);
    let body = resolver.goal(body);
    let body = resolver.under_rules(&shown, body);
    Query { options, shown, inputs: take(&mut resolver.inputs), program: resolver.finish(body) }
}
