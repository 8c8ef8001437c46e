//! What the expression macros expand to: a goal, a query or a `Sexp`.

use super::calls::converted;
use super::checks::borrow;
use super::purity::is_pure;
use super::{Emitter, hidden, imports, machine};
use crate::crate_path;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::program::{Input, Program, Query, StandAlone};
use crate::syntax::QueryOptions;
use crate::term::Var;
use crate::term::{Datum, Path, Term, TermKind};
use crate::types;
use proc_macro2::TokenStream;
use quote::quote;

/// Reports the diagnostics, and lets the macros that were nested in this one count as used.
pub(super) fn remarks(program: &Program, diagnostics: Diagnostics) -> TokenStream {
    let mut remarks = diagnostics.into_statements();
    for Path { tokens, .. } in &program.inner_macros {
        remarks.extend(quote!(#tokens!(@__nested);));
    }
    remarks
}

pub fn stand_alone(
    StandAlone { children, program }: &StandAlone,
    diagnostics: Diagnostics,
) -> TokenStream {
    let kanren = crate_path::kanren();
    let machine = machine();
    let given = hidden("children", 0);
    let mut emitter = Emitter::new(program);
    let body = emitter.entry_point(&program.body, &[], &[]);
    let statics = emitter.statics();
    let children = children
        .iter()
        .map(|child| Extent::from(child.span()).call(quote!(__k::Goal::boxed), quote!(#child)));
    let imports = imports(&kanren);
    let remarks = remarks(program, diagnostics);
    // A call, so that rustc warns when the goal is never used.
    quote!(#kanren::__private::must_use({
        #imports
        #remarks
        #statics
        __k::program([#(#children),*], move |#machine, #given| { #body })
    }))
}

pub fn query(
    Query { options, shown, inputs: read, program }: &Query,
    diagnostics: Diagnostics,
) -> TokenStream {
    let QueryOptions { count, capture } = options;
    let kanren = crate_path::kanren();
    let machine = machine();
    let builder = hidden("builder", 0);
    let is_pure = is_pure(&program.body);
    let mut emitter = Emitter { siblings: is_pure.then_some(&[]), ..Emitter::new(program) };
    let heap = quote!(#builder.machine().heap());
    let mut setup = TokenStream::new();
    let mut inputs = shown.clone();
    for &var in shown {
        let witness = emitter.declare(&[var]);
        let name = &program.variables[var.0].name;
        setup.extend(quote!(#witness let #name = __k::variable(#name, #builder.machine());));
    }
    for Input { var, value, at } in read {
        let name = &program.variables[var.0].name;
        let value = converted(value, *at, &heap);
        setup.extend(quote!(let #name = #value;));
        inputs.push(*var);
    }
    let names = emitter.names(&inputs);
    let given = hidden("inputs", 0);
    let head = emitter.take_inputs(&inputs, &quote!(#given));
    let body = emitter.entry_point(&program.body, &inputs, &[]);
    let root = match &names[..shown.len()] {
        [only] => quote!(#only),
        all => quote!(__k::ToTerm::to_term(&(#(#all,)*), #heap)),
    };
    let root = as_declared(root, shown, program);
    let count = count.clone().unwrap_or_else(|| quote!(::core::primitive::usize::MAX));
    let limit = hidden("limit", 0);
    let answer = hidden("answer", 0);
    let statics = emitter.statics();
    let usize = Extent::of(&count).placed(quote!(::core::primitive::usize));
    let at_most = shown.is_empty().then(|| quote!(.min(1)));
    let run = quote! {
        #statics
        let #limit: #usize = #count;
        let mut #builder = __k::QueryBuilder::new(#limit #at_most);
        #setup
        let #answer = #root;
        #builder.compiled(#answer, (#(#names,)*), #is_pure, #capture |#machine, _, #given| { #head #body })
    };
    let imports = imports(&kanren);
    let remarks = remarks(program, diagnostics);
    quote!(#kanren::__private::must_use({
        #imports
        #remarks
        #run
    }))
}

/// A query's `root` under the type of its answers, which is `Box<str>` where that is declared.
fn as_declared(root: TokenStream, shown: &[Var], program: &Program) -> TokenStream {
    let mut differs = false;
    let mut values = Vec::new();
    for variable in shown.iter().map(|var| &program.variables[var.0]) {
        let declared = variable.declared_type.as_ref().filter(|of| types::has_stand_in(of));
        let name = &variable.name;
        differs |= declared.is_some();
        values.push(match declared {
            Some(declared) => Extent::of(declared).placed(quote!(__k::witness::<#declared>())),
            None => quote!(#name),
        });
    }
    let answer = match &values[..] {
        [only] => quote!(__k::plain(#only)),
        all => quote!((#(__k::plain(#all),)*)),
    };
    match differs {
        true => quote!(__k::answered_as(#root, || #answer)),
        false => root,
    }
}

/// `sexp!` outside any goal, where it is a plain value.
pub fn sexp_value(term: Option<&Term>, mut diagnostics: Diagnostics) -> TokenStream {
    let kanren = crate_path::kanren();
    let value = term.map_or(quote!(__k::Sexp::Nil), |term| datum_value(term, &mut diagnostics));
    let diagnostics = diagnostics.into_statements();
    quote!({ use #kanren::__private as __k; #diagnostics #value })
}

fn datum_value(term: &Term, diagnostics: &mut Diagnostics) -> TokenStream {
    let insert = |value: TokenStream| term.at.call(quote!(__k::insert), value);
    match &term.kind {
        TermKind::Sexp(Datum::Symbol(name)) => quote!(__k::Sexp::symbol(#name)),
        TermKind::Sexp(Datum::Integer(value)) => quote!(__k::Sexp::Integer(#value)),
        TermKind::Sexp(Datum::Float(value)) => quote!(__k::Sexp::Float(#value)),
        TermKind::Sexp(Datum::Boolean(value)) => quote!(__k::Sexp::Boolean(#value)),
        TermKind::Sexp(Datum::String(text)) => insert(quote!(&#text)),
        TermKind::Sexp(Datum::Inserted(inserted)) => datum_value(inserted, diagnostics),
        TermKind::Sexp(Datum::List { items, tail }) => {
            let mut values = Vec::new();
            for item in items {
                values.push(datum_value(item, diagnostics));
            }
            let tail =
                tail.as_ref().map_or(quote!(__k::Sexp::Nil), |tail| datum_value(tail, diagnostics));
            quote!(__k::Sexp::dotted([#(#values),*], #tail))
        }
        TermKind::Name(name) => insert(quote!(&#name)),
        TermKind::Rust(rust) => insert(borrow(rust, term.at)),
        _ => {
            diagnostics.error(term.at, "outside a goal, `sexp!` is a plain value, so only `,name` and `,{ … }` can be inserted");
            quote!(__k::Sexp::Nil)
        }
    }
}
