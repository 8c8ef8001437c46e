//! What a relation expands to: a function that builds its goal.
//!
//! If all its parameters are terms, the relation is a struct that has its code. That is defined
//! inside the builder, so its name collides with nothing. With plain parameters, the goal holds
//! those and a closure. So it does if it names `Self`, which in the struct's `impl` would be that.

use super::drivers::Enclosing;
use super::items::remarks;
use super::purity::is_pure;
use super::signature::RustSignature;
use super::{Emitter, declared_witness, hidden, imports, machine, number, site};
use crate::collecting::CollectVec;
use crate::core_goal::Variable;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::generics::TermTypes;
use crate::program::Relation;
use crate::syntax::Signature;
use crate::term::Var;
use crate::{crate_path, name, types};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::{ConstParam, GenericParam, Generics, Type, TypeParam};

/// The pieces that both kinds of relation are made of.
struct Parts<'a> {
    signature: &'a Signature,
    site: Literal,
    is_pure: bool,
    /// The parameters that are terms.
    terms: Vec<Ident>,
    /// The slice that describes their types.
    shapes: TokenStream,
    /// The code that the machine runs.
    step: TokenStream,
}

pub fn relation(
    relation: &Relation,
    implied: &TermTypes,
    siblings: &[Ident],
    diagnostics: Diagnostics,
) -> TokenStream {
    let Relation { signature, parameters, program } = relation;
    let Signature { attributes, visibility, qualifiers, name, .. } = signature;
    let kanren = crate_path::kanren();
    let (plain, terms): (Vec<Var>, Vec<Var>) =
        parameters.iter().partition(|var| program.variables[var.0].is_plain());

    let enclosing = Enclosing::new(&signature.name, parameters, &program.body);
    let is_recursive = enclosing.is_called_in(&program.body);
    let is_pure = is_pure(&program.body) && signature.table.is_none() && !signature.is_lazy;
    let siblings = is_pure.then_some(siblings);
    let mut emitter = Emitter { relation: Some(enclosing), siblings, ..Emitter::new(program) };
    let remarks = remarks(program, diagnostics);
    let term_types = emitter.term_types(&terms, &quote!(#kanren::__private));
    let witnesses = emitter.parameter_witnesses(&terms);
    let inputs = emitter.take_inputs(&plain, &hidden("inputs", 0).into_token_stream());
    let table = emitter.consult_table(signature, &plain, term_types.last());
    let RustSignature { generics, parameters: declarations, borrow } =
        RustSignature::of(relation, implied, &kanren);
    let mut code = emitter.entry_point(&program.body, &plain, &terms);
    if is_recursive && borrow.is_none() && table.is_none() {
        code = looping(&code);
    }
    let statics = emitter.statics();
    let parts = Parts {
        signature,
        site: site(&name::text(name), name.span(), &[]),
        is_pure,
        terms: emitter.names(&terms),
        shapes: quote!(&[#(__k::Term::<#term_types>::declared_shape),*]),
        step: quote!(#remarks #statics #inputs #table #witnesses #code),
    };

    let arity = number(terms.len());
    let (goal, body) = match borrow {
        Some(borrow) => {
            let is_by_value = |var: &Var| !program.variables[var.0].is_reference();
            let body = parts.with_plain(&emitter.names(&plain), plain.iter().any(is_by_value));
            (quote!(#kanren::goal::Call<#borrow>), body)
        }
        None => (
            quote!(#kanren::goal::Invocation<(#(#term_types,)*), impl #kanren::goal::Compiled, #arity>),
            parts.with_terms_only(&generics),
        ),
    };
    let has_underscore =
        emitter.names(parameters).iter().any(|name| name.to_string().starts_with('_'));
    let allowed = has_underscore.then(|| quote!(#[allow(clippy::used_underscore_binding)]));
    let (generic, _, where_clause) = generics.split_for_impl();
    let imports = imports(&kanren);
    quote! {
        #(#attributes)*
        #allowed
        #visibility #(#qualifiers)* fn #name #generic(#(#declarations),*) -> #goal #where_clause {
            #imports
            #body
        }
    }
}

/// `step`, again for as long as the next step is the same relation's.
fn looping(step: &TokenStream) -> TokenStream {
    let machine = machine();
    let own = hidden("own", 0);
    let flow = hidden("flow", 0);
    quote! {
        let #own = #machine.code_address();
        loop {
            let #flow: __k::Flow = { #step };
            if !#machine.stays_in(#own, #flow) { return #flow; }
        }
    }
}

impl Emitter<'_> {
    fn term_types(&self, terms: &[Var], private: &TokenStream) -> Vec<Type> {
        let declared = terms.iter().filter_map(|var| self.variables[var.0].declared_type.as_ref());
        declared.map(|declared| types::in_term(declared, private)).collect_vec()
    }

    fn parameter_witnesses(&self, terms: &[Var]) -> TokenStream {
        let name_witness = |var: &Var| {
            let Variable { name, declared_type, .. } = &self.variables[var.0];
            let witness = declared_type.as_ref().map(declared_witness);
            quote!(let #name = #witness;)
        };
        terms.iter().map(name_witness).collect()
    }
}

impl Parts<'_> {
    fn with_terms_only(&self, generics: &Generics) -> TokenStream {
        let Parts { signature, site, is_pure, terms, shapes, step } = self;
        let machine = machine();
        let mut declared = Vec::new();
        let mut arguments = Vec::new();
        for parameter in &generics.params {
            let (declaration, name) = match parameter {
                GenericParam::Lifetime(_) => continue,
                GenericParam::Const(ConstParam { attrs, ident, ty, .. }) => {
                    (quote!(#(#attrs)* const #ident: #ty), ident)
                }
                GenericParam::Type(TypeParam { attrs, ident, .. }) => {
                    (quote!(#(#attrs)* #ident: ?__k::Sized), ident)
                }
            };
            declared.push(declaration);
            arguments.push(name);
        }
        let types = generics.type_params().map(|parameter| &parameter.ident);
        let own = quote!(__KanrenRelation<#(#arguments),*>);
        // With the relation's span, a wrong type gives one message twice, which rustc prints once.
        let keyword = Ident::new("impl", Extent::from(signature.name.span()).end());
        let (generic, _, where_clause) = generics.split_for_impl();
        let lazy = signature.is_lazy.then(|| {
            quote!(
                const IS_LAZY: __k::bool = true;
            )
        });
        let impure = (!is_pure).then(|| {
            quote!(
                const IS_PURE: __k::bool = false;
            )
        });
        let inline =
            signature.attributes.iter().find(|attribute| attribute.path().is_ident("inline"));
        let arity = number(terms.len());
        quote! {
            struct __KanrenRelation<#(#declared),*>(#(__k::PhantomData<#types>),*);

            #keyword #generic __k::Compiled for #own #where_clause {
                const SITE: &'static __k::str = #site;
                const PARAMETERS: __k::ParameterShapes = #shapes;
                #lazy
                #impure
                #inline
                fn step(#machine: &mut __k::Machine<'_>) -> __k::Flow { #step }
            }

            __k::invoke::<_, #own, #arity>([#(__k::handle(#terms)),*])
        }
    }

    fn with_plain(&self, plain: &[Ident], has_values: bool) -> TokenStream {
        let Parts { signature, site, is_pure, terms, shapes, step } = self;
        let machine = machine();
        let inputs = hidden("inputs", 0);
        let timing = if signature.is_lazy { quote!(Lazy) } else { quote!(Thunk) };
        let by_value = has_values.then(|| quote!(.by_value()));
        // `self` cannot be declared again, so it is captured.
        let capture = signature.receiver.is_some().then(|| quote!(move));
        quote! {
            __k::call_with(
                (&const { __k::Definition::new(#site, #shapes, |_| __k::Fail).pure(#is_pure)#by_value }, __k::Timing::#timing),
                &[#(__k::handle(#terms)),*],
                (#(#plain,)*),
                #capture |#machine, _, #inputs| { #step },
            )
        }
    }
}
