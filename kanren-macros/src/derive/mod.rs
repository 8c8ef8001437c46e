//! `#[derive(Logic)]`.

mod model;

use crate::diagnostics::{Diagnostics, Extent};
use crate::{crate_path, name};
use model::{Field, Variant};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{DeriveInput, Generics, Member};

/// The three things that differ from type to type.
struct Conversions {
    form: TokenStream,
    encode: TokenStream,
    decode: TokenStream,
}

pub fn logic(input: TokenStream) -> TokenStream {
    let mut input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut diagnostics = Diagnostics::default();
    let variants = model::variants(&input, &mut diagnostics);
    add_bounds(&mut input, variants.is_none() && !diagnostics.has_errors());
    let (kanren, name) = (crate_path::kanren(), &input.ident);
    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    let target = quote!(#name #type_generics #where_clause);

    let Conversions { form, encode, decode } = match &variants {
        // The type still gets its impls, so that the mistake is not reported again at each use.
        _ if diagnostics.has_errors() => Conversions {
            form: quote!(Atom),
            encode: quote!(__k::Word::NONE),
            decode: quote!(__k::None),
        },
        Some(variants) => structural(variants),
        None => Conversions {
            form: quote!(Atom),
            encode: quote!(__encoder.atom(self)),
            decode: quote!(__decoder.atom(__word)),
        },
    };
    let members = variants
        .iter()
        .flatten()
        .flat_map(|variant| variant.fields.iter().map(move |field| (variant, field)));
    let members =
        members.map(|(variant, field)| member_impl(&input, variant, field, &diagnostics, &target));
    let members: TokenStream = members.collect();
    let errors = diagnostics.into_items();
    quote! {
        #errors
        const _: () = {
            use #kanren::__private as __k;

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #impl_generics __k::Logic for #target {
                type Itself = Self;
                type Columns = (Self,);
                const FORM: __k::Form = __k::Form::#form;
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #impl_generics __k::ToTerm<#name #type_generics> for #target {
                #[inline]
                fn encode<'__v>(&'__v self, __encoder: &mut __k::Encoder<'__v>) -> __k::Word {
                    #encode
                }
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #impl_generics __k::LogicField for #target {
                type Plain = Self;

                #[inline]
                fn encode_field<'__v>(&'__v self, __encoder: &mut __k::Encoder<'__v>) -> __k::Word {
                    __k::ToTerm::<Self>::encode(self, __encoder)
                }

                fn decode(__decoder: &mut __k::Decoder<'_>, __word: __k::Word) -> __k::Option<Self> {
                    #decode
                }
            }

            #members
        };
    }
}

fn add_bounds(input: &mut DeriveInput, is_atom: bool) {
    let (name, type_generics) = (&input.ident, input.generics.split_for_impl().1);
    let own_type = quote!(#name #type_generics);
    let parameters: Vec<_> =
        input.generics.type_params().map(|parameter| parameter.ident.clone()).collect();
    let lifetimes: Vec<_> =
        input.generics.lifetimes().map(|parameter| parameter.lifetime.clone()).collect();
    let bounds = &mut input.generics.make_where_clause().predicates;
    if is_atom {
        bounds.push(syn::parse_quote!(#own_type: __k::Opaque));
    } else {
        bounds.extend(
            parameters
                .iter()
                .map(|name| -> syn::WherePredicate { syn::parse_quote!(#name: __k::Logic) }),
        );
    }
    bounds.extend(
        lifetimes.iter().map(|name| -> syn::WherePredicate { syn::parse_quote!(#name: 'static) }),
    );
}

fn structural(variants: &[Variant]) -> Conversions {
    let descriptions = variants.iter().map(describe);
    let encoders = variants.iter().enumerate().map(|(index, variant)| encode_arm(index, variant));
    let decoders = variants.iter().enumerate().map(|(index, variant)| decode_arm(index, variant));
    let mut encode = quote!(match *self { #(#encoders)* });
    if variants.iter().any(|variant| !variant.fields.is_empty()) {
        // A variant without fields stays a plain constant, which guards rely on for their speed.
        let units = variants.iter().enumerate().filter(|(_, variant)| variant.fields.is_empty());
        let units = units.map(|(index, variant)| encode_arm(index, variant));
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
    let (declared, item) = (&field.declared, format_ident!("{item}"));
    match field.is_atom {
        true => quote!(<__k::Atom<#declared> as __k::LogicField>::#item),
        false => quote!(<#declared as __k::LogicField>::#item),
    }
}

fn describe(variant: &Variant) -> TokenStream {
    let fields = variant.fields.iter().map(|field| {
        let name =
            if let Member::Named(name) = &field.member { name::text(name) } else { String::new() };
        let shape = field_item(field, "shape");
        quote!(__k::Field { name: #name, shape: #shape })
    });
    let (Variant { printed, style, .. }, key) = (variant, name::key(&variant.name));
    quote!(__k::Variant { name: #printed, key: #key, style: __k::Style::#style, fields: &[#(#fields),*] })
}

fn encode_arm(index: usize, Variant { path, fields, .. }: &Variant) -> TokenStream {
    if fields.is_empty() {
        let index = index as u32;
        return quote!(#path {} => __k::Word::unit(#index),);
    }
    let (members, arity) = (fields.iter().map(|field| &field.member), fields.len());
    let values: Vec<_> = (0..arity)
        .map(|index| format_ident!("__field{index}", span = Span::mixed_site()))
        .collect();
    let words = fields.iter().zip(&values).map(|(field, value)| match field.is_atom {
        true => quote!(__encoder.atom(#value)),
        false => {
            let encode = field_item(field, "encode_field");
            quote!(#encode(#value, __encoder))
        }
    });
    quote!(#path { #(#members: ref #values),* } => {
        let __fields = [#(#words),*];
        __encoder.ground_compound(const { __k::Functor::new(#index, #arity) }, &__fields)
    })
}

fn decode_arm(index: usize, Variant { path, fields, .. }: &Variant) -> TokenStream {
    let fields = fields.iter().enumerate().map(|(position, field)| {
        let (member, decode, unwrap) =
            (&field.member, field_item(field, "decode"), field.is_atom.then(|| quote!(.0)));
        quote!(#member: #decode(__decoder, __decoder.field(__word, #position))? #unwrap)
    });
    quote!(#index => __k::Some(#path { #(#fields),* }),)
}

/// Says what type a field has in a term.
fn member_impl(
    input: &DeriveInput,
    variant: &Variant,
    field: &Field,
    diagnostics: &Diagnostics,
    target: &TokenStream,
) -> TokenStream {
    let mut generics = input.generics.clone();
    let mut variant_key = name::key(&variant.name).into_token_stream();
    if let syn::Data::Struct(_) = input.data {
        // A struct may go by an alias.
        generics.params.push(syn::parse_quote!(const __NAME: ::core::primitive::u64));
        variant_key = quote!(__NAME);
    }
    let field_key = match &field.member {
        Member::Named(name) => name::key(name),
        Member::Unnamed(index) => index.index.into(),
    };
    let (declared, mut plain) = (&field.declared, field.plain.to_token_stream());
    if diagnostics.has_errors() {
        plain = diagnostics.latest_in_place();
    } else if field.is_atom {
        plain = quote!(__k::Atom<#declared>);
    } else if !is_generic(plain.clone(), &input.generics) {
        // An alias may hide a `Box`. With a type parameter, a projection would block inference.
        plain = Extent::of(declared).placed(field_item(field, "Plain"));
    }
    let impl_generics = generics.split_for_impl().0;
    let member = Extent::of(declared)
        .placed(quote!(__k::Member<#variant_key, #field_key, &#declared, #plain>));
    quote! {
        #[diagnostic::do_not_recommend]
        impl #impl_generics #member for #target {}
    }
}

fn is_generic(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => {
            generics.type_params().any(|parameter| name == parameter.ident || name == "Self")
        }
        TokenTree::Group(group) => is_generic(group.stream(), generics),
        _ => false,
    })
}
