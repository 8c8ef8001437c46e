//! Each macro, from tokens to tokens.

use crate::core_goal::{Goal, Origin};
use crate::diagnostics::Diagnostics;
use crate::resolve::{Host, IMMEDIATE_GOALS, Resolver};
use crate::syntax::{self, Cursor, Parser, Relation};
use crate::{emit, lint};
use proc_macro2::{Span, TokenStream};

pub fn defrel(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let mut items: TokenStream =
        syntax::relations(input, &mut diagnostics).into_iter().map(relation).collect();
    items.extend(diagnostics.into_items());
    items
}

fn relation(Relation { signature, parameters, body, mut parser }: Relation) -> TokenStream {
    let name = &signature.name;
    if IMMEDIATE_GOALS.iter().any(|built_in| name == built_in) {
        parser
            .diagnostics
            .error(name.span(), format!("`{name}` is a built-in goal; choose another name"));
    }
    let mut resolver = Resolver::new(parser, Host::Relation);
    let parameters = resolver.declare(parameters, Origin::Parameter);
    let body = checked(&mut resolver, body);
    emit::relation(signature, &parameters, &body, resolver)
}

pub fn goal(form: &str, input: TokenStream) -> TokenStream {
    let Some(input) = unless_nested(input) else { return TokenStream::new() };
    let mut parser = Parser::default();
    let goal = parser.form(form, Span::call_site(), input);
    let mut resolver = Resolver::new(parser, Host::Macro);
    let goal = checked(&mut resolver, goal);
    emit::stand_alone(&goal, resolver)
}

pub fn run(input: TokenStream) -> TokenStream {
    let mut parser = Parser::default();
    let query = parser.query(Cursor::new(input, Span::call_site()));
    let mut resolver = Resolver::new(parser, Host::Query);
    let shown = resolver.declare(query.variables, Origin::Query);
    let goal = checked(&mut resolver, query.body);
    emit::query(query.count, query.capture, &shown, &goal, resolver)
}

pub fn sexp(input: TokenStream) -> TokenStream {
    let Some(input) = unless_nested(input) else { return TokenStream::new() };
    let mut parser = Parser::default();
    let term = parser.sexp(input).ok();
    emit::sexp_value(term.as_ref(), parser.diagnostics)
}

fn checked(resolver: &mut Resolver, goal: syntax::Goal) -> Goal {
    let goal = resolver.goal(goal);
    lint::single_uses(&resolver.variables, &mut resolver.parser.diagnostics);
    lint::impossible_clauses(&goal, &mut resolver.parser.diagnostics);
    goal
}

/// A macro inside another is compiled by the outer one, which then invokes it with `@__nested`
/// alone, so that its import is needed and the editor can find it.
fn unless_nested(input: TokenStream) -> Option<Cursor> {
    let mut input = Cursor::new(input, Span::call_site());
    let is_nested = input.eat("@").is_some() && input.has_word("__nested");
    input.position = 0;
    (!is_nested).then_some(input)
}
