//! What each macro expands to: a relation's items, a goal, a query or a `Sexp`.

use super::checks::{borrow, declared_witness};
use super::places::{Places, register};
use super::{Emitter, hidden, label, machine};
use crate::core_goal::Goal;
use crate::crate_path;
use crate::diagnostics::{Diagnostics, Extent};
use crate::resolve::Resolver;
use crate::syntax::{Parser, Signature};
use crate::term::{Datum, Term, TermKind, Var};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The body of the function that the machine enters.
fn step_body(
    emitter: &mut Emitter<'_>,
    goal: &Goal,
    places: Places,
    entry: TokenStream,
) -> TokenStream {
    let code = emitter.conjunction(std::slice::from_ref(goal), places, entry);
    let (machine, label, symbols, declarations) =
        (machine(), label(), emitter.symbol_caches(), &emitter.declarations);
    quote! {
        #symbols
        let #label = #machine.label();
        #declarations
        #code
    }
}

/// Reports the diagnostics, and lets the macros that were nested in this one count as used.
fn remarks(parser: Parser) -> TokenStream {
    let diagnostics = parser.diagnostics.into_statements();
    let macros = parser.inner_macros.into_iter().map(|path| path.tokens);
    quote!(#diagnostics #(#macros!(@__nested);)*)
}

/// Adds `T: Logic` where the other bounds of `T` are.
fn imply_logic(generics: &mut syn::Generics, kanren: &TokenStream) {
    for parameter in generics.params.iter_mut() {
        let syn::GenericParam::Type(syn::TypeParam { ident, bounds, .. }) = parameter else {
            continue;
        };
        match &mut generics.where_clause {
            Some(clause) if bounds.is_empty() => {
                clause.predicates.push(syn::parse_quote!(#ident: #kanren::Logic))
            }
            _ => bounds.push(syn::parse_quote!(#kanren::Logic)),
        }
    }
}

pub fn relation(
    signature: Signature,
    parameters: &[Var],
    body: &Goal,
    resolver: Resolver,
) -> TokenStream {
    let Signature { attributes, visibility, name, mut generics } = signature;
    let (kanren, machine) = (crate_path::kanren(), machine());
    imply_logic(&mut generics, &kanren);
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let (turbofish, type_parameters) =
        (type_generics.as_turbofish(), generics.type_params().map(|parameter| &parameter.ident));
    let variables = parameters.iter().map(|var| &resolver.variables[var.0]);
    let names: Vec<&Ident> = variables.clone().map(|variable| &variable.name).collect();
    let declared: Vec<_> = variables.map(|variable| &variable.declared_type).collect();
    let term_of = |declared| Extent::of(declared).placed(quote!(#kanren::Term<#declared>));
    let types: Vec<TokenStream> = declared.iter().map(term_of).collect();
    // With the relation's span, a wrong type gives one message twice, which rustc prints once.
    let goal = Ident::new("__KanrenGoal", name.span());

    let (mut emitter, mut places) = (Emitter::new(&resolver.variables), Places::default());
    parameters.iter().for_each(|&var| emitter.declare_word(var));
    let (witnesses, checks): (Vec<Ident>, Vec<TokenStream>) = parameters
        .iter()
        .zip(&declared)
        .map(|(&var, declared)| declared_witness(var, declared))
        .unzip();
    for &var in parameters {
        places.assign(var, &quote!());
    }
    let (registers, fields) =
        (parameters.iter().map(|&var| register(var)), (0..parameters.len()).map(syn::Index::from));
    let read_fields = quote!(#(let #registers = __k::word(self.#fields);)*);
    let arguments = emitter.save(&places, &|_| true);
    let (spill, words) = (arguments.spill, arguments.words);
    let spill = (!spill.is_empty()).then(|| quote!(let #spill));
    let has_underscore = names.iter().any(|name| name.to_string().starts_with('_'));
    let allowed = has_underscore.then(|| quote!(#[allow(clippy::used_underscore_binding)]));
    let body = step_body(&mut emitter, body, arguments.places, arguments.load);
    let remarks = remarks(resolver.parser);

    quote! {
        #(#attributes)*
        #allowed
        #visibility fn #name #impl_generics(#(#names: #types),*)
            -> impl #kanren::Goal + ::core::marker::Copy #where_clause
        {
            use #kanren::__private as __k;

            struct #goal #impl_generics(
                #(#types,)*
                __k::PhantomData<fn() -> (#(#type_parameters,)*)>,
            ) #where_clause;

            #[automatically_derived]
            impl #impl_generics __k::Clone for __KanrenGoal #type_generics #where_clause {
                fn clone(&self) -> Self { *self }
            }

            impl #impl_generics __k::Copy for __KanrenGoal #type_generics #where_clause {}

            #[diagnostic::do_not_recommend]
            impl #impl_generics __k::Goal for __KanrenGoal #type_generics #where_clause {
                #[inline]
                fn start<'__m>(&self, #machine: &mut __k::Machine<'__m>) -> __k::Flow where Self: '__m {
                    #read_fields
                    #spill
                    #machine.call(__kanren_step #turbofish, #words)
                }
            }

            fn __kanren_step #impl_generics(#machine: &mut __k::Machine<'_>) -> __k::Flow #where_clause {
                #remarks
                #(let #witnesses = __k::witness();)*
                let _ = __KanrenGoal #turbofish(#(#witnesses,)* __k::PhantomData);
                #(#checks let #names = __k::like(#witnesses, #witnesses);)*
                #body
            }

            __KanrenGoal #turbofish(#(#names,)* __k::PhantomData)
        }
    }
}

pub fn stand_alone(goal: &Goal, resolver: Resolver) -> TokenStream {
    let (kanren, machine, given) = (crate_path::kanren(), machine(), hidden("children", 0));
    let body = step_body(&mut Emitter::new(&resolver.variables), goal, Places::default(), quote!());
    let children = resolver
        .children
        .iter()
        .map(|child| Extent::from(child.span()).call(quote!(__k::Goal::boxed), quote!(#child)));
    let remarks = remarks(resolver.parser);
    // A call, so that rustc warns when the goal is never used.
    quote!(#kanren::__private::must_use({
        use #kanren::__private as __k;
        #remarks
        __k::program([#(#children),*], move |#machine, #given| { #body })
    }))
}

pub fn query(
    count: Option<TokenStream>,
    capture: Option<Ident>,
    shown: &[Var],
    goal: &Goal,
    resolver: Resolver,
) -> TokenStream {
    let (kanren, machine, builder) = (crate_path::kanren(), machine(), hidden("builder", 0));
    let (mut emitter, mut places) = (Emitter::new(&resolver.variables), Places::default());
    let name_of = |var: Var| &resolver.variables[var.0].name;
    let declare = |&var: &Var| {
        let (witness, name) = (emitter.declare(var), name_of(var));
        quote!(#witness let #name = __k::typed(#name, #builder.machine().fresh());)
    };
    let variables: TokenStream = shown.iter().map(declare).collect();
    let inputs = resolver.inputs.iter().map(|(var, rust, at)| {
        let (name, value) = (name_of(*var), borrow(rust, *at));
        let value =
            at.call(quote!(__k::ToTerm::to_term), quote!(#value, #builder.machine().heap()));
        quote!(let #name = #value;)
    });
    resolver.inputs.iter().for_each(|(var, ..)| emitter.declare_word(*var));
    let given: Vec<Var> =
        shown.iter().copied().chain(resolver.inputs.iter().map(|(var, ..)| *var)).collect();
    given.iter().for_each(|&var| places.pin(var));
    let (names, words): (Vec<_>, Vec<_>) =
        given.iter().map(|&var| (name_of(var), register(var))).unzip();
    let declared = std::mem::take(&mut emitter.declarations);
    let body = step_body(&mut emitter, goal, places, quote!());

    let root = match shown.iter().map(|&var| name_of(var)).collect::<Vec<_>>()[..] {
        [only] => quote!(#only),
        ref all => quote!(__k::ToTerm::to_term(&(#(#all,)*), #builder.machine().heap())),
    };
    let count = count.unwrap_or_else(|| quote!(::core::primitive::usize::MAX));
    let (limit, answer) = (hidden("limit", 0), hidden("answer", 0));
    let usize = Extent::of(&count).placed(quote!(::core::primitive::usize));
    let at_most = shown.is_empty().then(|| quote!(.min(1)));
    let inputs: TokenStream = inputs.collect();
    let run = quote! {
        let #limit: #usize = #count;
        let mut #builder = __k::QueryBuilder::new(#limit #at_most);
        #variables
        #inputs
        let #answer = #root;
        #builder.compiled(#answer, (#(#names,)*), #capture |#machine, _, (#(#names,)*)| {
            #declared
            #(#words = __k::word(#names);)*
            #body
        })
    };
    let remarks = remarks(resolver.parser);
    quote!(#kanren::__private::must_use({
        use #kanren::__private as __k;
        #remarks
        #run
    }))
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
            let items: Vec<_> = items.iter().map(|item| datum_value(item, diagnostics)).collect();
            let tail =
                tail.as_ref().map_or(quote!(__k::Sexp::Nil), |tail| datum_value(tail, diagnostics));
            quote!(__k::Sexp::dotted([#(#items),*], #tail))
        }
        TermKind::Name(name) => insert(quote!(&#name)),
        TermKind::Rust(rust) => insert(borrow(rust, term.at)),
        _ => {
            diagnostics.error(term.at, "outside a goal, `sexp!` is a plain value, so only `,name` and `,{ … }` can be inserted");
            quote!(__k::Sexp::Nil)
        }
    }
}
