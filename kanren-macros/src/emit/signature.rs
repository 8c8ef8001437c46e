//! The generics and the parameters of the function that builds a relation's goal.

use crate::collecting::CollectVec;
use crate::core_goal::{Origin, Variable};
use crate::extent::Extent;
use crate::generics::TermTypes;
use crate::program::Relation;
use crate::syntax::Receiver;
use crate::{generics, name, types};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Lifetime, LifetimeParam, Type, TypeParamBound};

pub struct RustSignature {
    /// The user's, with the bounds that are implied.
    pub generics: Generics,
    pub parameters: Vec<TokenStream>,
    /// For how long the goal borrows, if it is a closure.
    pub borrow: Option<Lifetime>,
}

impl RustSignature {
    pub fn of(relation: &Relation, terms: &TermTypes, kanren: &TokenStream) -> RustSignature {
        let Relation { signature, parameters, program } = relation;
        let variables = || parameters.iter().map(|var| &program.variables[var.0]);
        let is_closure = signature.names_self
            || signature.receiver.is_some()
            || variables().any(Variable::is_plain);
        let borrow = is_closure.then(|| borrow_lifetime(relation));
        let receiver = signature.receiver.iter().map(|Receiver { lifetime, keyword }| {
            let lifetime = lifetime.as_ref().filter(|named| named.ident != "_").or(borrow.as_ref());
            quote!(&#lifetime #keyword)
        });
        let declarations = variables().map(|variable| {
            let name = &variable.name;
            let declared = parameter_type(variable, borrow.as_ref(), kanren);
            quote!(#name: #declared)
        });
        let parameters = receiver.chain(declarations).collect_vec();
        RustSignature {
            generics: with_bounds(relation, terms, borrow.as_ref(), kanren),
            parameters,
            borrow,
        }
    }
}

/// `'r`, unless that name is taken by a `for<'r>` or by the `impl`.
fn borrow_lifetime(Relation { signature, program, .. }: &Relation) -> Lifetime {
    let generics = &signature.generics;
    let declared_types = program.variables.iter().map(|variable| &variable.declared_type);
    let where_clause = &generics.where_clause;
    let written = quote!(#generics #where_clause #(#declared_types)*);
    let is_taken = name::occurs(written, &|name| name == "r")
        && generics.lifetimes().all(|declared| declared.lifetime.ident != "r");
    Lifetime::new(if is_taken { "'__goal" } else { "'r" }, Span::call_site())
}

/// Adds `T: Logic` where a `T` is a term, and makes everything else outlive the goal.
fn with_bounds(
    relation: &Relation,
    terms: &TermTypes,
    borrow: Option<&Lifetime>,
    kanren: &TokenStream,
) -> Generics {
    let written = &relation.signature.generics;
    let mut generics = written.clone();
    for name in written.type_params().map(|parameter| &parameter.ident) {
        let is_unsized = generics::is_unsized(written, name);
        let implied = match borrow {
            Some(borrow) if generics::is_callable(written, name) && !is_unsized => {
                quote!(::core::clone::Clone + #borrow)
            }
            _ if terms.has(name, written) => quote!(#kanren::Logic),
            Some(borrow) if !terms.mentions(name) => quote!(#borrow),
            _ => quote!('static),
        };
        generics::add_bound(&mut generics, name, implied);
    }
    for projection in terms.projections() {
        generics::add_predicate(&mut generics, projection.clone(), quote!(#kanren::Logic));
    }
    if let Some(borrow) = borrow {
        generics::outlive(&mut generics, borrow);
        if generics.lifetimes().all(|declared| declared.lifetime != *borrow) {
            generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(borrow.clone())));
        }
    }
    generics
}

fn parameter_type(
    variable: &Variable,
    borrow: Option<&Lifetime>,
    kanren: &TokenStream,
) -> TokenStream {
    let Some(declared) = &variable.declared_type else { return TokenStream::new() };
    let (Origin::Plain(plain), Some(borrow)) = (variable.origin, borrow) else {
        let of = types::in_term(declared, &quote!(#kanren::__private));
        return Extent::of(declared).placed(quote!(#kanren::Term<#of>));
    };
    let mut declared = types::opened(declared).clone();
    match &mut declared {
        Type::Reference(reference) => {
            reference.lifetime.take_if(|lifetime| lifetime.ident == "_");
            reference.lifetime.get_or_insert_with(|| borrow.clone());
        }
        Type::ImplTrait(opaque) => {
            if !plain.is_relation {
                opaque.bounds.push(TypeParamBound::Verbatim(quote!(::core::clone::Clone)));
            }
            opaque.bounds.push(TypeParamBound::Lifetime(borrow.clone()));
        }
        _ => {}
    }
    declared.into_token_stream()
}
