//! `#[derive(Logic)]`.

mod describe;
mod discrete;
mod held;
mod model;
mod serde;
mod skip;

use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::generics::{self, TermTypes};
use crate::{crate_path, engine, name, types, verbatim};
use model::{Field, Model, Variant};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Generics, Type, parse_quote};

/// The three things that differ from type to type.
struct Conversions {
    form: TokenStream,
    encode: TokenStream,
    decode: TokenStream,
}

pub fn logic(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    // rustc has said what is wrong.
    let Ok(input) = verbatim::parse(input) else {
        diagnostics
            .error(Span::call_site(), "`Logic` cannot be derived until this type is well-formed");
        return diagnostics.into_items();
    };
    let model = Model::read(input, &mut diagnostics);
    discrete::check_number(&model, &mut diagnostics);
    let kanren = crate_path::kanren();
    let own_type = own_type(&model);
    let generics = with_bounds(&model, diagnostics.has_errors());
    let (generic, _, where_clause) = generics.split_for_impl();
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
            members.extend(member_impl(&model, &generics, variant, index, &diagnostics));
        }
    }
    let is_sound = !diagnostics.has_errors();
    let shape = (is_sound && model.is_atom).then(|| describe::atom_shape(&model));
    let has_opaque_fields = model.fields().any(|field| field.is_atom || model.is_atom);
    let probe = (is_sound && has_opaque_fields).then(held::probe);
    let discrete = discrete::impls(&model, &quote!(impl #generic), &target, is_sound);
    let errors = diagnostics.into_items();
    quote! {
        #errors
        const _: () = {
            use #kanren::__private as __k;
            #probe

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #generic __k::Logic for #target {
                type Itself = Self;
                type Columns = (Self,);
                const FORM: __k::Form = __k::Form::#form;
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #generic __k::ToTerm<#own_type> for #target {
                #[inline]
                fn encode<'__v>(&'__v self, __encoder: &mut __k::Encoder<'__v>) -> __k::Word {
                    #encode
                }
            }

            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #generic __k::LogicField for #target {
                type Plain = Self;
                type Pointee = Self;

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
            #discrete
        };
    }
}

fn own_type(Model { name, generics, .. }: &Model) -> TokenStream {
    let (_, arguments, _) = generics.split_for_impl();
    quote!(#name #arguments)
}

/// The type's generics, with what its fields need: `Logic` of a term, and `Opaque` of an atom.
fn with_bounds(model: &Model, has_errors: bool) -> Generics {
    let written = &model.generics;
    let mut bounded = written.clone();
    generics::outlive(&mut bounded, &parse_quote!('static));
    let mut require = |of: &dyn ToTokens, bound| {
        generics::add_predicate(&mut bounded, Type::Verbatim(of.to_token_stream()), bound);
    };
    let mut terms = TermTypes::default();
    if model.is_atom && !has_errors {
        require(&own_type(model), quote!(__k::Opaque));
    } else {
        for Field { declared, is_atom, skip, .. } in model.fields() {
            let is_generic = is_generic(declared.to_token_stream(), written);
            if let Some(skip) = skip {
                if is_generic && skip.needs_default() {
                    require(declared, quote!(::core::default::Default));
                }
                continue;
            }
            if !is_atom {
                terms.add(declared, written, Some(&model.name));
            } else if is_generic {
                require(declared, quote!(__k::Opaque));
            }
            if model.is_packed && has_unknown_alignment(declared, written) {
                require(declared, quote!(__k::Copy));
            }
        }
    }
    for name in written.type_params().map(|parameter| &parameter.ident) {
        require(name, if terms.has(name, written) { quote!(__k::Logic) } else { quote!('static) });
    }
    for projection in terms.projections() {
        require(projection, quote!(__k::Logic));
    }
    bounded
}

/// Whether a generic value lies in the field itself, so that a packed struct can never lend it.
fn has_unknown_alignment(field: &Type, generics: &Generics) -> bool {
    let is_unknown = |part| has_unknown_alignment(part, generics);
    match types::opened(field) {
        Type::Array(array) => is_unknown(&array.elem),
        Type::Tuple(tuple) => tuple.elems.iter().any(is_unknown),
        _ => match types::last_segment(field) {
            Some(last) if name::is_among(&last.ident, &["Option", "Result"]) => {
                types::arguments(last).into_iter().any(is_unknown)
            }
            Some(last) if last.arguments.is_none() => is_generic(field.to_token_stream(), generics),
            _ => false,
        },
    }
}

fn structural(model: &Model) -> Conversions {
    let variants = &model.variants;
    let descriptions = describe::variants(model);
    let mut encoders = Vec::new();
    let mut units = Vec::new();
    let mut decoders = Vec::new();
    for (index, variant) in variants.iter().enumerate() {
        encoders.push(encode_arm(index, variant, model.is_packed));
        decoders.push(decode_arm(index, variant));
        if variant.fields.is_empty() {
            units.push(encode_arm(index, variant, model.is_packed));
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
        _ if field.skip.is_some() => quote!(<__k::Skipped as __k::LogicField>::#item),
        true => quote!(<__k::Atom<#declared> as __k::LogicField>::#item),
        false => quote!(<#declared as __k::LogicField>::#item),
    }
}

fn encode_arm(
    index: usize,
    Variant { path, fields, .. }: &Variant,
    is_packed: bool,
) -> TokenStream {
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
        let declared = &field.declared;
        let encode = field_item(field, "encode_field");
        let packed = quote!(self.#member.copy_or_borrow());
        let is_skipped = field.skip.is_some();
        bindings.push(if is_packed || is_skipped {
            quote!(#member: _)
        } else {
            quote!(#member: ref #value)
        });
        words.push(match (field.is_atom, is_packed) {
            _ if is_skipped => quote!(#encode(&__k::Skipped, __encoder)),
            (true, false) => quote!(__encoder.atom(#value)),
            (true, true) => quote!(__encoder.atom::<#declared>(&#packed)),
            (false, false) => quote!(#encode(#value, __encoder)),
            (false, true) => quote!(__k::Unpacked::<#declared>::encode(#packed, __encoder)),
        });
    }
    let import = is_packed.then(|| {
        quote!(
            use __k::PackedField as _;
        )
    });
    quote!(#path { #(#bindings),* } => {
        #import
        let __fields = [#(#words),*];
        __encoder.ground_compound(const { __k::Functor::new(#index, #arity) }, &__fields)
    })
}

fn decode_arm(index: usize, Variant { path, fields, .. }: &Variant) -> TokenStream {
    let mut values = Vec::new();
    for (position, field) in fields.iter().enumerate() {
        let member = &field.member;
        if let Some(skip) = &field.skip {
            let value = skip.value(&field.declared);
            values.push(quote!(#member: #value));
            continue;
        }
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
    generics: &Generics,
    variant: &Variant,
    index: usize,
    diagnostics: &Diagnostics,
) -> TokenStream {
    let field = &variant.fields[index];
    let mut generics = generics.clone();
    let mut variant_key = engine::key(&variant.name).into_token_stream();
    if model.is_struct {
        // A struct may go by an alias.
        generics.params.push(parse_quote!(const __NAME: ::core::primitive::u64));
        variant_key = quote!(__NAME);
    }
    let field_key = field.name().map_or(index as u64, engine::key);
    let declared = &field.declared;
    let plain = if diagnostics.has_errors() {
        diagnostics.latest_in_place()
    } else if field.skip.is_some() {
        quote!(__k::Skipped)
    } else if field.is_atom {
        quote!(__k::Atom<#declared>)
    } else if is_generic(declared.to_token_stream(), &model.generics) {
        // With a type parameter, `Plain` would block inference.
        types::in_term(declared, &quote!(__k)).into_token_stream()
    } else {
        // An alias may hide a `Box`.
        Extent::of(declared).placed(field_item(field, "Plain"))
    };
    let member = Extent::of(declared).placed(quote!(__k::Member<#variant_key, #field_key, #plain>));
    let own_type = own_type(model);
    let (generic, _, where_clause) = generics.split_for_impl();
    quote! {
        #[diagnostic::do_not_recommend]
        impl #generic #member for #own_type #where_clause {}
    }
}

fn is_generic(tokens: TokenStream, generics: &Generics) -> bool {
    name::occurs(tokens, &|name| {
        generics.type_params().any(|parameter| *name == parameter.ident || name == "Self")
    })
}
