//! What a relation expands to: a function that builds its goal.
//!
//! If all its parameters are terms, the relation is a struct that has its code. That is defined
//! inside the builder, so its name collides with nothing. With plain parameters, the goal holds
//! those and a closure. So it does if it names `Self`, which in the struct's `impl` would be that.

use super::items::remarks;
use super::{Emitter, declared_witness, hidden, imports, machine, number, site};
use crate::core_goal::{Goal, Origin, Variable};
use crate::extent::Extent;
use crate::resolve::Resolver;
use crate::syntax::generics::{Generics, Kind};
use crate::syntax::{Signature, types};
use crate::term::Var;
use crate::{crate_path, name};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

#[derive(Clone, Copy)]
pub struct Modifiers {
    pub is_tabled: bool,
    pub is_lazy: bool,
}

/// The pieces that both kinds of relation are made of.
struct Parts {
    site: Literal,
    is_lazy: bool,
    /// The parameters that are terms.
    terms: Vec<Ident>,
    /// The slice that describes their types.
    shapes: TokenStream,
    /// The code that the machine runs.
    step: TokenStream,
}

pub fn relation(
    mut signature: Signature,
    modifiers: Modifiers,
    parameters: &[Var],
    body: &Goal,
    mut resolver: Resolver,
) -> TokenStream {
    let kanren = crate_path::kanren();
    let remarks = remarks(std::mem::take(&mut resolver.parser));
    let mut plain = Vec::new();
    let mut terms = Vec::new();
    let mut declarations = Vec::new();
    let mut allowed = TokenStream::new();
    for &var in parameters {
        let variable = &resolver.variables[var.0];
        let name = &variable.name;
        let declared = parameter_type(variable, &kanren);
        declarations.push(quote!(#name: #declared));
        if variable.is_plain() {
            plain.push(var)
        } else {
            terms.push(var)
        }
        if name.to_string().starts_with('_') {
            allowed = quote!(#[allow(clippy::used_underscore_binding)]);
        }
    }
    let is_closure = !plain.is_empty() || signature.names_self;
    add_bounds(&mut signature.generics, &kanren, is_closure);

    let mut emitter = Emitter::new(&resolver);
    let (shapes, witnesses) = emitter.parameter_types(&terms);
    let inputs = emitter.take_inputs(&plain, &hidden("inputs", 0).into_token_stream());
    let table = modifiers.is_tabled.then(|| emitter.consult_table(&plain));
    let code = emitter.entry_point(body, &plain, &terms);
    let statics = emitter.statics();
    let Signature { attributes, visibility, name, generics, .. } = &signature;
    let parts = Parts {
        site: site(&name::text(name), name.span(), &[]),
        is_lazy: modifiers.is_lazy,
        terms: emitter.names(&terms),
        shapes,
        step: quote!(#remarks #statics #inputs #table #witnesses #code),
    };

    let mut generic = generics.declarations();
    let (goal, body) = if !is_closure {
        (quote!(impl #kanren::Goal + ::core::marker::Copy), parts.with_terms_only(&signature))
    } else {
        if generics.find(Kind::Lifetime, "r").is_none() {
            generic = quote!('r, #generic);
        }
        (quote!(#kanren::goal::Call<'r>), parts.with_plain(&emitter.names(&plain)))
    };
    let generic = angle_bracketed(generic);
    let where_clause = generics.where_clause();
    let imports = imports(&kanren);
    quote! {
        #(#attributes)*
        #allowed
        #visibility fn #name #generic(#(#declarations),*) -> #goal #where_clause {
            #imports
            #body
        }
    }
}

/// rustc suggests a missing parameter after the last one, or else after the item's name.
fn angle_bracketed(parameters: TokenStream) -> TokenStream {
    if parameters.is_empty() { parameters } else { quote!(<#parameters>) }
}

/// Adds `T: Logic` where the other bounds of `T` are, and `'r`, for which the goal borrows.
fn add_bounds(generics: &mut Generics, kanren: &TokenStream, borrows: bool) {
    let has_where_clause = !generics.predicates.is_empty();
    for index in 0..generics.parameters.len() {
        let parameter = &generics.parameters[index];
        let name = &parameter.name;
        let implied = match parameter.kind {
            Kind::Lifetime if borrows && name != "r" => quote!('r),
            Kind::Type if borrows && types::is_callable(name, generics) => {
                quote!(::core::clone::Clone + 'r)
            }
            Kind::Type => quote!(#kanren::Logic),
            _ => continue,
        };
        if has_where_clause && parameter.kind == Kind::Type && parameter.bounds.is_empty() {
            generics.predicates.push(quote!(#name: #implied));
        } else {
            generics.parameters[index].add_bound(&implied);
        }
    }
}

fn parameter_type(variable: &Variable, kanren: &TokenStream) -> TokenStream {
    let Some(declared) = &variable.declared_type else { return TokenStream::new() };
    if !variable.is_plain() {
        return Extent::of(declared).placed(quote!(#kanren::Term<#declared>));
    }
    let mut input = types::opened(declared);
    if input.has("&") && !input.has_at(1, "'") {
        let (ampersand, (referent, _)) = (input.advance(), input.take_rest());
        return quote!(#ampersand 'r #referent);
    }
    let (is_impl, (plain, _)) = (input.has_word("impl"), input.take_rest());
    match variable.origin {
        Origin::Plain { is_relation: true, .. } if is_impl => quote!(#plain + 'r),
        _ if is_impl => quote!(#plain + ::core::clone::Clone + 'r),
        _ => plain,
    }
}

impl Emitter<'_> {
    /// The slice that describes the types of `terms`, and the statements that name their witnesses.
    fn parameter_types(&self, terms: &[Var]) -> (TokenStream, TokenStream) {
        let mut shapes = Vec::new();
        let mut witnesses = TokenStream::new();
        for var in terms {
            let Variable { name, declared_type, .. } = &self.variables[var.0];
            shapes.push(quote!(__k::Term::<#declared_type>::declared_shape));
            let witness = declared_witness(declared_type);
            witnesses.extend(quote!(let #name = #witness;));
        }
        (quote!(&[#(#shapes),*]), witnesses)
    }

    fn consult_table(&self, plain: &[Var]) -> TokenStream {
        let machine = machine();
        let mut identified = Vec::new();
        for var in plain {
            let Variable { name, origin, .. } = &self.variables[var.0];
            if let Origin::Plain { is_reference: true, .. } = origin {
                identified.push(name.clone());
            }
        }
        quote! {
            let __identity: &[[_; 2]] = &[#(__k::identity(#identified)),*];
            if let __k::Some(__flow) = __k::consult_table(#machine, __identity.as_flattened()) { return __flow; }
        }
    }
}

impl Parts {
    fn with_terms_only(
        &self,
        Signature { attributes, name, generics, .. }: &Signature,
    ) -> TokenStream {
        let (Parts { site, terms, shapes, step, .. }, machine) = (self, machine());
        let mut declared = Vec::new();
        let mut arguments = Vec::new();
        let mut types = Vec::new();
        for parameter in &generics.parameters {
            let argument = &parameter.argument;
            match parameter.kind {
                Kind::Lifetime => continue,
                Kind::Const => declared.push(parameter.declaration()),
                Kind::Type => {
                    let attributes = &parameter.prefix;
                    declared.push(quote!(#attributes #argument));
                    types.push(argument.clone());
                }
            }
            arguments.push(argument.clone());
        }
        let own = quote!(__KanrenRelation<#(#arguments),*>);
        // With the relation's span, a wrong type gives one message twice, which rustc prints once.
        let keyword = Ident::new("impl", Extent::from(name.span()).end());
        let generic = angle_bracketed(generics.declarations());
        let where_clause = generics.where_clause();
        let lazy = self.is_lazy.then(|| {
            quote!(
                const IS_LAZY: __k::bool = true;
            )
        });
        let inline = attributes.iter().find(|attribute| attribute.after("inline").is_some());
        let arity = number(terms.len());
        quote! {
            struct __KanrenRelation<#(#declared),*>(#(#types),*);

            #keyword #generic __k::Compiled for #own #where_clause {
                const SITE: &'static __k::str = #site;
                const PARAMETERS: __k::ParameterShapes = #shapes;
                #lazy
                #inline
                fn step(#machine: &mut __k::Machine<'_>) -> __k::Flow { #step }
            }

            __k::invoke::<#own, #arity>([#(__k::handle(#terms)),*])
        }
    }

    fn with_plain(&self, plain: &[Ident]) -> TokenStream {
        let (Parts { site, terms, shapes, step, .. }, machine, inputs) =
            (self, machine(), hidden("inputs", 0));
        let timing = if self.is_lazy { quote!(Lazy) } else { quote!(Thunk) };
        quote! {
            __k::call_with(
                (&const { __k::Definition::new(#site, #shapes, |_| __k::Fail) }, __k::Timing::#timing),
                &[#(__k::handle(#terms)),*],
                (#(#plain,)*),
                |#machine, _, #inputs| { #step },
            )
        }
    }
}
