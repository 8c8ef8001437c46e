//! Each macro, from tokens to tokens.

use crate::core_goal::{Goal, Origin};
use crate::diagnostics::Diagnostics;
use crate::emit::Modifiers;
use crate::extent::Extent;
use crate::resolve::{Host, IMMEDIATE_GOALS, Resolver};
use crate::syntax::generics::Generics;
use crate::syntax::options::{refuse_logic, take_flag};
use crate::syntax::{self, Cursor, Parameter, Parser, Relation, Signature};
use crate::{emit, lint, name};
use proc_macro2::{Ident, Span, TokenStream};

pub fn defrel(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let mut items = TokenStream::new();
    for parsed in syntax::relations(input, &mut diagnostics) {
        items.extend(relation(parsed));
    }
    items.extend(diagnostics.into_items());
    items
}

fn relation(Relation { mut signature, parameters, body, mut parser }: Relation) -> TokenStream {
    let name = &signature.name;
    if name::is_among(name, &IMMEDIATE_GOALS) {
        parser
            .diagnostics
            .error(name.span(), format!("`{name}` is a built-in goal; choose another name"));
    }
    let modifiers = modifiers(&mut signature, &parameters, &mut parser.diagnostics);
    let mut resolver = Resolver::new(parser, Host::Relation);
    let mut binders = Vec::new();
    let mut origins = Vec::new();
    for parameter in parameters {
        origins.push(plain_origin(&parameter, &signature.generics));
        binders.push(parameter.binder);
    }
    let mut parameters = resolver.declare(binders, Origin::Parameter);
    for (index, var) in parameters.iter().enumerate() {
        if let Some(origin) = origins[index] {
            resolver.variables[var.0].origin = origin;
        }
    }
    let result = signature.result.take().map(|declared| {
        let var = resolver.temporary();
        let at = Extent::of(&declared);
        parameters.push(var);
        resolver.variables[var.0].name = Ident::new("result", Span::mixed_site());
        resolver.variables[var.0].declared_type = Some(declared);
        resolver.variable_term(var, at)
    });
    let body = resolver.goal_for(body, result.as_ref());
    lint(&mut resolver, &body);
    emit::relation(signature, modifiers, &parameters, &body, resolver)
}

fn plain_origin(parameter: &Parameter, generics: &Generics) -> Option<Origin> {
    let written = parameter.binder.declared_type.as_ref().filter(|_| parameter.is_plain)?;
    let is_relation = syntax::types::is_relation(written, generics);
    let is_reference = written.to_string().starts_with('&');
    Some(Origin::Plain { is_relation, is_reference })
}

/// Takes `#[tabled]` and `#[lazy]` off a relation.
fn modifiers(
    signature: &mut Signature,
    parameters: &[Parameter],
    diagnostics: &mut Diagnostics,
) -> Modifiers {
    let tabled = take_flag(&mut signature.attributes, "tabled", diagnostics);
    let lazy = take_flag(&mut signature.attributes, "lazy", diagnostics);
    refuse_logic(&mut signature.attributes, "a relation", diagnostics);
    if let Some(at) = lazy.filter(|_| signature.result.is_none()) {
        diagnostics.error(
            at,
            format!(
                "only a function can be lazy; give `{}` a result with `-> Type`",
                signature.name
            ),
        );
    }
    let is_opaque = |parameter: &&Parameter| {
        matches!(
            plain_origin(parameter, &signature.generics),
            Some(Origin::Plain { is_reference: false, .. })
        )
    };
    if let Some(Parameter { binder, .. }) =
        parameters.iter().find(is_opaque).filter(|_| tabled.is_some())
    {
        let message = format!(
            "a table cannot tell one `{}` from another; take it by reference, or remove `#[tabled]`",
            binder.name
        );
        diagnostics.error(binder.name.span(), message);
    }
    Modifiers { is_tabled: tabled.is_some(), is_lazy: lazy.is_some() && signature.result.is_some() }
}

pub fn goal(form: &str, input: TokenStream) -> TokenStream {
    let Some(input) = unless_nested(input) else { return TokenStream::new() };
    let mut parser = Parser::default();
    let form = Ident::new(form, Span::call_site());
    let goal = parser.form(&form, input);
    if crate::syntax::is_aggregate(&form) {
        return parser.diagnostics.latest_in_place();
    }
    let mut resolver = Resolver::new(parser, Host::Macro);
    let goal = resolver.goal(goal);
    lint(&mut resolver, &goal);
    emit::stand_alone(&goal, resolver)
}

pub fn run(input: TokenStream) -> TokenStream {
    let mut parser = Parser::default();
    let query = parser.query(Cursor::new(input, Span::call_site()));
    let mut resolver = Resolver::new(parser, Host::Query);
    let shown = resolver.declare(query.variables, Origin::Query);
    let goal = resolver.goal(query.body);
    lint(&mut resolver, &goal);
    emit::query(query.count, query.capture, &shown, &goal, resolver)
}

pub fn sexp(input: TokenStream) -> TokenStream {
    let Some(input) = unless_nested(input) else { return TokenStream::new() };
    let mut parser = Parser::default();
    let term = parser.plain_sexp(input).ok();
    emit::sexp_value(term.as_ref(), parser.diagnostics)
}

fn lint(resolver: &mut Resolver, goal: &Goal) {
    lint::single_uses(&resolver.variables, &mut resolver.parser.diagnostics);
    lint::impossible_clauses(goal, &mut resolver.parser.diagnostics);
}

/// A macro inside another is compiled by the outer one, which then invokes it with `@__nested`
/// alone, so that its import is needed and the editor can find it.
fn unless_nested(input: TokenStream) -> Option<Cursor> {
    let mut input = Cursor::new(input, Span::call_site());
    let is_nested = input.eat("@").is_some() && input.has_word("__nested");
    input.position = 0;
    (!is_nested).then_some(input)
}
