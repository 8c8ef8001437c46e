//! Each macro, from tokens to tokens. A stage takes the tree of the one before it.

use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::operators::Aggregate;
use crate::{emit, grammar, lint, resolve, syntax};
use proc_macro2::{Ident, Span, TokenStream};

pub fn defrel(input: TokenStream) -> TokenStream {
    let mut unplaced = Diagnostics::default();
    let check = |(tree, mut diagnostics)| {
        let relation = resolve::relation(tree, &mut diagnostics);
        lint::check(&relation.program, &mut diagnostics);
        (relation, diagnostics)
    };
    let (relations, diagnostics): (Vec<_>, Vec<_>) =
        syntax::relations(input, &mut unplaced).into_iter().map(check).unzip();
    let term_types = emit::term_types(&relations);
    let names: Vec<Ident> = relations.iter().map(|it| it.signature.name.clone()).collect_vec();
    let mut items = TokenStream::new();
    for ((relation, terms), diagnostics) in relations.iter().zip(&term_types).zip(diagnostics) {
        items.extend(emit::relation(relation, terms, &names, diagnostics));
    }
    items.extend(unplaced.into_items());
    items
}

pub fn rules(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let grammar = syntax::grammar::parse(input, &mut diagnostics);
    let relations = grammar.map(|it| grammar::lower(&it)).filter(|tokens| !tokens.is_empty());
    let mut items = diagnostics.into_items();
    items.extend(relations.map(defrel));
    items
}

pub fn goal(form: &str, input: TokenStream) -> TokenStream {
    if syntax::is_nested(&input) {
        return TokenStream::new();
    }
    let form = Ident::new(form, Span::call_site());
    let (tree, mut diagnostics) = syntax::goal(&form, input);
    if Aggregate::named(&form).is_some() {
        return diagnostics.latest_in_place();
    }
    let goal = resolve::stand_alone(tree, &mut diagnostics);
    lint::check(&goal.program, &mut diagnostics);
    emit::stand_alone(&goal, diagnostics)
}

pub fn run(input: TokenStream) -> TokenStream {
    let (tree, mut diagnostics) = syntax::query(input);
    let query = resolve::query(tree, &mut diagnostics);
    lint::check(&query.program, &mut diagnostics);
    emit::query(&query, diagnostics)
}

pub fn sexp(input: TokenStream) -> TokenStream {
    if syntax::is_nested(&input) {
        return TokenStream::new();
    }
    let (term, diagnostics) = syntax::sexp(input);
    emit::sexp_value(term.as_ref(), diagnostics)
}
