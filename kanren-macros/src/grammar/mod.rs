//! Turns a grammar into the input of `defrel!`: a relation for each rule, with two places and a value
//! after its own parameters.

mod analysis;
mod sequence;
mod variables;

use crate::collecting::CollectVec;
use crate::syntax::Cursor;
use crate::syntax::grammar::{Grammar, Rule};
use crate::{crate_path, name};
use analysis::Analysis;
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};
use sequence::{Lowering, Stretch};

pub fn lower(grammar: &Grammar) -> TokenStream {
    let analysis = Analysis::of(&grammar.rules);
    let rules = grammar.rules.iter().enumerate();
    rules
        .map(|(index, rule)| relations(rule, &grammar.token, analysis.needs_table(index)))
        .collect()
}

fn relations(rule: &Rule, token: &TokenStream, needs_table: bool) -> TokenStream {
    let kanren = crate_path::kanren();
    let signature = &rule.header.signature;
    let own_name = &signature.name;
    let names: Vec<Ident> =
        rule.header.parameters.iter().map(|it| it.binder.name.clone()).collect_vec();
    let mut lowering = Lowering::new(rule, names.clone());
    let stretch = Stretch { from: lowering.variable(), to: lowering.variable() };
    let value = lowering.variable();
    let header = |name: &Ident| header(rule, name, token, &stretch, &value);

    let wanted = rule.header.result.is_some().then_some(&value);
    let mut body = lowering.choice(&rule.alternatives, &stretch, wanted);
    if wanted.is_none() {
        body = quote!(#value == (); #body);
    }
    let attributes = &signature.attributes;
    let visibility = &signature.visibility;
    let own_header = header(own_name);
    if rule.alternatives.is_empty() {
        let excuse = quote!(#[allow(unused_variables)]);
        return quote!(#(#attributes)* #excuse #visibility #own_header { #kanren::prelude::fail() });
    } else if !needs_table && !analysis::has_ways_to_print(rule) {
        return quote!(#(#attributes)* #visibility #own_header { #body });
    }

    let helper = |role: &str| format_ident!("_{}_{role}", name::text(own_name));
    let alternatives = helper("alternatives");
    let reader = if needs_table { helper("table") } else { alternatives.clone() };
    let inherited = attributes.iter().filter(|it| !it.path().is_ident("doc"));
    let hidden = quote!(#(#inherited)* #[allow(non_snake_case)]);
    let Stretch { from, to } = &stretch;
    let steps = quote!(#kanren::__private::steps);
    let table = needs_table.then(|| {
        let header = header(&reader);
        quote!(#hidden #[tabled] #header { #steps::in_written_order(); #alternatives(#(#names,)* #from, #to, #value) })
    });
    let [start, end, mode] = [(); 3].map(|()| lowering.variable());
    let terms = rule.header.parameters.iter().filter(|it| it.plain.is_none());
    let terms = terms.map(|it| &it.binder.name).chain(wanted);
    let number = Literal::u32_suffixed(number_of(own_name));
    let arguments = quote!((#(#names,)* #start, #end, #value));
    let alternatives_header = header(&alternatives);
    quote! {
        #(#attributes)* #visibility #own_header {
            #kanren::fresh!(|#start, #end, #mode| {
                #steps::enter((#number, #(#terms),*), #from, #to, #start, #end, #mode);
                #kanren::conde!(
                    { #mode == #steps::mode::READ; #reader #arguments },
                    { #mode == #steps::mode::WRITE; #alternatives #arguments },
                    { #mode == #steps::mode::PRINT; #kanren::once!(#alternatives #arguments) },
                )
            })
        }
        #table
        #hidden #alternatives_header { #body }
    }
}

fn header(
    rule: &Rule,
    name: &Ident,
    token: &TokenStream,
    stretch: &Stretch,
    value: &Ident,
) -> TokenStream {
    let kanren = crate_path::kanren();
    let generics = &rule.header.signature.generics;
    let bounds = &generics.where_clause;
    let parameters = with_comma(&with_rules_as_relations(&rule.parameters));
    let result = rule.header.result.as_ref().map_or_else(|| quote!(()), |result| quote!(#result));
    let place = quote!(#kanren::grammar::Place<#token>);
    let Stretch { from, to } = stretch;
    quote!(fn #name #generics(#parameters #from: #place, #to: #place, #value: #result) #bounds)
}

/// Gives each `Rule<T, V>` the bound that it implies, by which `defrel!` knows how to call it.
fn with_rules_as_relations(parameters: &TokenStream) -> TokenStream {
    let kanren = crate_path::kanren();
    let mut input = Cursor::of(parameters);
    let mut written: Vec<TokenTree> = Vec::new();
    let mut bound: Option<usize> = None;
    while !input.is_empty() {
        let start = input.has_word("impl").then_some(written.len());
        bound = start.or(bound.filter(|_| !input.has(",")));
        let is_rule = bound.is_some() && input.has_word("Rule");
        written.extend(input.advance());
        if let Some(arguments) = is_rule.then(|| input.eat_angle_brackets()).flatten() {
            let mut types = Cursor::of(&arguments);
            let token = types.tokens_until(&[","]);
            let (value, _) = types.take_rest();
            let place = quote!(#kanren::grammar::Place<#token>);
            written.extend(quote!(<#arguments> + #kanren::Relation<(#place, #place #value)>));
            // A sum of bounds behind `&` needs parentheses.
            if let Some(start) = bound.filter(|&at| at > 0 && written[at - 1].to_string() == "&") {
                let bounds = written.split_off(start);
                written.extend(quote!((#(#bounds)*)));
                bound = None;
            }
        }
    }
    written.into_iter().collect()
}

/// Parameters or arguments, so that more can follow.
fn with_comma(list: &TokenStream) -> TokenStream {
    let last = list.clone().into_iter().last();
    let comma = last.filter(|last| last.to_string() != ",").map(|_| quote!(,));
    quote!(#list #comma)
}

/// Tells a rule from the others that may be round it.
fn number_of(name: &Ident) -> u32 {
    let (line, column) = crate::extent::position(name.span());
    let bytes = name::text(name).into_bytes().into_iter().map(usize::from);
    bytes
        .chain([line, column])
        .fold(0_u32, |sum, part| sum.wrapping_mul(257).wrapping_add(part as u32))
}
