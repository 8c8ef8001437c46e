//! `#[derive(Logic)]`.

mod describe;
mod model;
mod serde;

use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::syntax::generics::{Generics, Kind};
use crate::{crate_path, name};
use model::{Field, Model, Variant};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The three things that differ from type to type.
struct Conversions {
    form: TokenStream,
    encode: TokenStream,
    decode: TokenStream,
}

pub fn logic(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let Some(mut model) = model::read(input, &mut diagnostics) else {
        diagnostics
            .error(Span::call_site(), "`Logic` cannot be derived until this type is well-formed");
        return diagnostics.into_items();
    };
    let kanren = crate_path::kanren();
    let own_type = own_type(&model);
    add_bounds(&mut model, &own_type, diagnostics.has_errors());
    let generic = model.generics.declarations();
    let where_clause = model.generics.where_clause();
    let target = quote!(#own_type #where_clause);

    let Conversions { form, encode, decode } = match model.is_atom {
        // The type still gets its impls, so that the mistake is not reported again at each use.
        _ if diagnostics.has_errors() => Conversions {
            form: quote!(Atom),
            encode: quote!(__k::Word::NONE),
            decode: quote!(__k::None),
        },
        false => structural(&model),
        true => Conversions {
            form: quote!(Atom),
            encode: quote!(__encoder.atom(self)),
            decode: quote!(__decoder.atom(__word)),
        },
    };
    let mut members = TokenStream::new();
    for variant in model.variants.iter().filter(|_| !model.is_atom) {
        for index in 0..variant.fields.len() {
            members.extend(member_impl(&model, variant, index, &diagnostics, &target));
        }
    }
    let is_sound = !diagnostics.has_errors();
    let shape = (is_sound && model.is_atom).then(|| describe::atom_shape(&model));
    let mut fields = model.variants.iter().flat_map(|variant| &variant.fields);
    let has_opaque_fields = fields.any(|field| field.is_atom || model.is_atom);
    let probe = (is_sound && has_opaque_fields).then(describe::probe);
    let errors = diagnostics.into_items();
    quote! {
        #errors
        const _: () = {
            use #kanren::__private as __k;
            #probe

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl<#generic> __k::Logic for #target {
                type Itself = Self;
                type Columns = (Self,);
                const FORM: __k::Form = __k::Form::#form;
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl<#generic> __k::ToTerm<#own_type> for #target {
                #[inline]
                fn encode<'__v>(&'__v self, __encoder: &mut __k::Encoder<'__v>) -> __k::Word {
                    #encode
                }
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl<#generic> __k::LogicField for #target {
                type Plain = Self;

                #[inline]
                fn encode_field<'__v>(&'__v self, __encoder: &mut __k::Encoder<'__v>) -> __k::Word {
                    __k::ToTerm::<Self>::encode(self, __encoder)
                }

                fn decode(__decoder: &mut __k::Decoder<'_>, __word: __k::Word) -> __k::Option<Self> {
                    #decode
                }

                #shape
            }

            #members
        };
    }
}

fn own_type(Model { name, generics, .. }: &Model) -> TokenStream {
    let mut arguments = Vec::new();
    for parameter in &generics.parameters {
        arguments.push(parameter.argument.clone());
    }
    if arguments.is_empty() { quote!(#name) } else { quote!(#name<#(#arguments),*>) }
}

fn add_bounds(model: &mut Model, own_type: &TokenStream, has_errors: bool) {
    let is_atom = model.is_atom && !has_errors;
    let Generics { parameters, predicates } = &mut model.generics;
    if is_atom {
        predicates.push(quote!(#own_type: __k::Opaque));
    }
    for parameter in &*parameters {
        let argument = &parameter.argument;
        match parameter.kind {
            Kind::Lifetime => predicates.push(quote!(#argument: 'static)),
            Kind::Type if !is_atom => predicates.push(quote!(#argument: __k::Logic)),
            _ => {}
        }
    }
}

fn structural(model: &Model) -> Conversions {
    let variants = &model.variants;
    let descriptions = describe::variants(model);
    let mut encoders = Vec::new();
    let mut units = Vec::new();
    let mut decoders = Vec::new();
    for (index, variant) in variants.iter().enumerate() {
        encoders.push(encode_arm(index, variant));
        decoders.push(decode_arm(index, variant));
        if variant.fields.is_empty() {
            units.push(encode_arm(index, variant));
        }
    }
    let mut encode = quote!(match *self { #(#encoders)* });
    if units.len() < variants.len() {
        // A variant without fields stays a plain constant, which guards rely on for their speed.
        encode = quote!(match *self { #(#units)* _ => __encoder.nested(move |__encoder| #encode) });
    }
    Conversions {
        form: quote!(Derived(&[#(#descriptions),*])),
        encode,
        decode: quote!(__decoder.nested(|__decoder| match __word.variant()? { #(#decoders)* _ => __k::None })),
    }
}

/// `<Type as LogicField>::item`. Every use is spelt alike, so that rustc reports a field that is
/// no logic type only once.
fn field_item(field: &Field, item: &str) -> TokenStream {
    let declared = &field.declared;
    let item = Ident::new(item, Span::call_site());
    match field.is_atom {
        true => quote!(<__k::Atom<#declared> as __k::LogicField>::#item),
        false => quote!(<#declared as __k::LogicField>::#item),
    }
}

fn encode_arm(index: usize, Variant { path, fields, .. }: &Variant) -> TokenStream {
    if fields.is_empty() {
        let index = index as u32;
        return quote!(#path {} => __k::Word::unit(#index),);
    }
    let mut bindings = Vec::new();
    let mut words = Vec::new();
    let arity = fields.len();
    for (position, field) in fields.iter().enumerate() {
        let member = &field.member;
        let value = Ident::new(&format!("__field{position}"), Span::mixed_site());
        bindings.push(quote!(#member: ref #value));
        let encode = field_item(field, "encode_field");
        words.push(match field.is_atom {
            true => quote!(__encoder.atom(#value)),
            false => quote!(#encode(#value, __encoder)),
        });
    }
    quote!(#path { #(#bindings),* } => {
        let __fields = [#(#words),*];
        __encoder.ground_compound(const { __k::Functor::new(#index, #arity) }, &__fields)
    })
}

fn decode_arm(index: usize, Variant { path, fields, .. }: &Variant) -> TokenStream {
    let mut values = Vec::new();
    for (position, field) in fields.iter().enumerate() {
        let member = &field.member;
        let decode = field_item(field, "decode");
        let unwrap = field.is_atom.then(|| quote!(.0));
        values
            .push(quote!(#member: #decode(__decoder, __decoder.field(__word, #position))? #unwrap));
    }
    quote!(#index => __k::Some(#path { #(#values),* }),)
}

/// Says what type the field at `index` has in a term.
fn member_impl(
    model: &Model,
    variant: &Variant,
    index: usize,
    diagnostics: &Diagnostics,
    target: &TokenStream,
) -> TokenStream {
    let field = &variant.fields[index];
    let mut generic = model.generics.declarations();
    let mut variant_key = name::key(&variant.name).into_token_stream();
    if model.is_struct {
        // A struct may go by an alias.
        generic.extend(quote!(const __NAME: ::core::primitive::u64));
        variant_key = quote!(__NAME);
    }
    let field_key = field.name.as_ref().map_or(index as u64, name::key);
    let declared = &field.declared;
    let mut plain = field.plain.clone();
    if diagnostics.has_errors() {
        plain = diagnostics.latest_in_place();
    } else if field.is_atom {
        plain = quote!(__k::Atom<#declared>);
    } else if !is_generic(plain.clone(), &model.generics) {
        // An alias may hide a `Box`. With a type parameter, a projection would block inference.
        plain = Extent::of(declared).placed(field_item(field, "Plain"));
    }
    let member = Extent::of(declared)
        .placed(quote!(__k::Member<#variant_key, #field_key, &#declared, #plain>));
    quote! {
        #[diagnostic::do_not_recommend]
        impl<#generic> #member for #target {}
    }
}

fn is_generic(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => generics
            .parameters
            .iter()
            .any(|each| each.kind == Kind::Type && (name == each.name || name == "Self")),
        TokenTree::Group(group) => is_generic(group.stream(), generics),
        _ => false,
    })
}
