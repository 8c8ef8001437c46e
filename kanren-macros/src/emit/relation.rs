//! What a relation expands to: a function that builds its goal.
//!
//! If all its parameters are terms, the goal is a struct of them, and its code is a plain function.
//! Both are defined inside the builder, so their names collide with nothing. With plain parameters,
//! the goal holds those and a closure.

use super::checks::declared_witness;
use super::items::remarks;
use super::{Emitter, hidden, machine};
use crate::core_goal::{Goal, Origin, Variable};
use crate::diagnostics::Extent;
use crate::resolve::Resolver;
use crate::syntax::{Signature, types};
use crate::term::Var;
use crate::{crate_path, name};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{GenericParam, Generics, Type, parse_quote};

#[derive(Clone, Copy)]
pub struct Modifiers {
    pub is_tabled: bool,
    pub is_lazy: bool,
}

/// The pieces that both kinds of relation are made of.
struct Parts<'a> {
    signature: &'a Signature,
    modifiers: Modifiers,
    terms: Vec<&'a Variable>,
    /// Stand for the types of `terms`.
    witnesses: Vec<Ident>,
    /// Those types, if they are logic types.
    checked: Vec<TokenStream>,
    /// The code that the machine runs, given the witnesses.
    step: TokenStream,
}

pub fn relation(
    mut signature: Signature,
    modifiers: Modifiers,
    parameters: &[Var],
    body: &Goal,
    mut resolver: Resolver,
) -> TokenStream {
    let (kanren, remarks) = (crate_path::kanren(), remarks(std::mem::take(&mut resolver.parser)));
    let variable = |var: &Var| &resolver.variables[var.0];
    let (plain, terms): (Vec<Var>, Vec<Var>) =
        parameters.iter().partition(|var| variable(var).is_plain());
    add_bounds(&mut signature.generics, &kanren, !plain.is_empty());

    let (witnesses, checked): (Vec<_>, Vec<_>) =
        terms.iter().map(|var| declared_witness(*var, &variable(var).declared_type)).unzip();
    let (mut emitter, machine, inputs) = (Emitter::new(&resolver), machine(), hidden("inputs", 0));
    let (words, ()) =
        emitter.declaring(|emitter| terms.iter().for_each(|&var| emitter.declare_word(var)));
    let (take_plain, code) =
        (emitter.take_inputs(&plain, &quote!(#inputs)), emitter.entry_point(body, &plain, &terms));
    let identified = plain
        .iter()
        .map(variable)
        .filter(|each| matches!(each.origin, Origin::Plain { is_reference: true, .. }));
    let identified = identified.map(|each| &each.name);
    let table = modifiers.is_tabled.then(|| quote! {
        let __identity: &[[_; 2]] = &[#(__k::identity(#identified)),*];
        if let __k::Some(__flow) = #machine.consult_table(__identity.as_flattened()) { return __flow; }
    });
    let (names, statics) = (terms.iter().map(|var| &variable(var).name), emitter.statics());
    let step = quote!(#remarks #statics #take_plain #table #(let #names = #checked;)* #words #code);
    let parts = Parts {
        signature: &signature,
        modifiers,
        terms: terms.iter().map(variable).collect(),
        witnesses,
        checked,
        step,
    };

    let (goal, body) = match plain.is_empty() {
        true => (quote!(impl #kanren::Goal + ::core::marker::Copy), parts.with_terms_only(&kanren)),
        false => (
            quote!(#kanren::goal::Call<'r>),
            parts.with_plain(&plain.iter().map(variable).collect::<Vec<_>>()),
        ),
    };
    let Signature { attributes, visibility, name, generics, .. } = &signature;
    let (names, types) = (
        parameters.iter().map(|var| &variable(var).name),
        parameters.iter().map(|var| parameter_type(variable(var), &kanren)),
    );
    let has_underscore = names.clone().any(|name| name.to_string().starts_with('_'));
    let allowed = has_underscore.then(|| quote!(#[allow(clippy::used_underscore_binding)]));
    let (impl_generics, _, where_clause) = generics.split_for_impl();
    quote! {
        #(#attributes)*
        #allowed
        #visibility fn #name #impl_generics(#(#names: #types),*) -> #goal #where_clause {
            use #kanren::__private as __k;
            #body
        }
    }
}

/// Adds `T: Logic` where the other bounds of `T` are, and `'r`, for which the goal borrows.
fn add_bounds(generics: &mut Generics, kanren: &TokenStream, borrows: bool) {
    let written = generics.clone();
    for parameter in &mut generics.params {
        match (parameter, &mut generics.where_clause) {
            (GenericParam::Lifetime(lifetime), _) if borrows && lifetime.lifetime.ident != "r" => {
                lifetime.bounds.push(parse_quote!('r))
            }
            (GenericParam::Type(syn::TypeParam { ident, bounds, .. }), clause) => {
                let implied = match borrows && types::is_callable(ident, &written) {
                    true => quote!(::core::clone::Clone + 'r),
                    false => quote!(#kanren::Logic),
                };
                let implied: syn::PredicateType = match parse_quote!(#ident: #implied) {
                    syn::WherePredicate::Type(predicate) => predicate,
                    _ => continue,
                };
                match clause {
                    Some(clause) if bounds.is_empty() => {
                        clause.predicates.push(syn::WherePredicate::Type(implied))
                    }
                    _ => bounds.extend(implied.bounds),
                }
            }
            _ => {}
        }
    }
    if borrows && !written.lifetimes().any(|each| each.lifetime.ident == "r") {
        generics.params.insert(0, parse_quote!('r));
    }
}

fn parameter_type(variable: &Variable, kanren: &TokenStream) -> TokenStream {
    let declared = &variable.declared_type;
    if !variable.is_plain() {
        return Extent::of(declared).placed(quote!(#kanren::Term<#declared>));
    }
    let Ok(mut plain) = syn::parse2::<Type>(quote!(#declared)) else { return quote!(#declared) };
    while let Type::Group(group) = plain {
        plain = *group.elem;
    }
    match &mut plain {
        Type::Reference(reference) => _ = reference.lifetime.get_or_insert(parse_quote!('r)),
        Type::ImplTrait(_)
            if matches!(variable.origin, Origin::Plain { is_relation: true, .. }) =>
        {
            return quote!(#plain + 'r);
        }
        Type::ImplTrait(_) => return quote!(#plain + ::core::clone::Clone + 'r),
        _ => {}
    }
    quote!(#plain)
}

impl Parts<'_> {
    /// `witnesses` declares the witnesses.
    fn definition(&self, witnesses: &TokenStream, step: &TokenStream) -> TokenStream {
        let (name, checked) = (&self.signature.name, &self.checked);
        let (line, name) = (name.span().start().line as u32, name::text(name));
        quote!(&const {
            __k::Definition {
                name: #name,
                location: __k::Location::new(__k::file!(), #line),
                parameters: || { #witnesses __k::shapes(&[#(__k::shape(#checked)),*]) },
                step: #step,
            }
        })
    }

    fn with_terms_only(&self, kanren: &TokenStream) -> TokenStream {
        let (Parts { signature: Signature { name, generics, .. }, witnesses, step, .. }, machine) =
            (self, machine());
        let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
        let (turbofish, type_parameters) = (
            type_generics.as_turbofish(),
            generics.type_params().map(|parameter| &parameter.ident),
        );
        let (names, types) = (
            self.terms.iter().map(|each| &each.name),
            self.terms.iter().map(|each| parameter_type(each, kanren)),
        );
        // With the relation's span, a wrong type gives one message twice, which rustc prints once.
        let goal = Ident::new("__KanrenGoal", name.span());
        let witnesses = quote! {
            #(let #witnesses = __k::witness();)*
            let _ = __KanrenGoal #turbofish(#(#witnesses,)* __k::PhantomData);
        };
        let (definition, fields) = (
            self.definition(&witnesses, &quote!(__kanren_step #turbofish)),
            (0..self.terms.len()).map(syn::Index::from),
        );
        let mut call = quote!(#machine.call(#definition, &[#(__k::word(self.#fields)),*]));
        if self.modifiers.is_lazy {
            let result = syn::Index::from(self.terms.len() - 1);
            call = quote!(let _ = #call; #machine.lazily(__k::word(self.#result)));
        }
        quote! {
            struct #goal #impl_generics(#(#types,)* __k::PhantomData<fn() -> (#(#type_parameters,)*)>) #where_clause;

            #[automatically_derived]
            impl #impl_generics __k::Clone for __KanrenGoal #type_generics #where_clause {
                fn clone(&self) -> Self { *self }
            }

            impl #impl_generics __k::Copy for __KanrenGoal #type_generics #where_clause {}

            #[diagnostic::do_not_recommend]
            impl #impl_generics __k::Goal for __KanrenGoal #type_generics #where_clause {
                #[inline]
                fn start<'__m>(&self, #machine: &mut __k::Machine<'__m>) -> __k::Flow where Self: '__m { #call }
            }

            fn __kanren_step #impl_generics(#machine: &mut __k::Machine<'_>) -> __k::Flow #where_clause {
                #witnesses
                #step
            }

            __KanrenGoal #turbofish(#(#names,)* __k::PhantomData)
        }
    }

    fn with_plain(&self, plain: &[&Variable]) -> TokenStream {
        let (Parts { witnesses, step, .. }, machine, inputs) =
            (self, machine(), hidden("inputs", 0));
        let (names, types) = (
            self.terms.iter().map(|each| &each.name),
            self.terms.iter().map(|each| &each.declared_type),
        );
        let witnesses = quote!(#(let #witnesses = __k::witness::<#types>();)*);
        let (definition, plain) = (
            self.definition(&witnesses, &quote!(|_| __k::Flow::Fail)),
            plain.iter().map(|each| &each.name),
        );
        let timing = if self.modifiers.is_lazy { quote!(Lazy) } else { quote!(Thunk) };
        quote! {
            __k::call_with((#definition, __k::Timing::#timing), &[#(__k::word(#names)),*], (#(#plain,)*), |#machine, _, #inputs| {
                #witnesses
                #step
            })
        }
    }
}
