//! Reads and checks the type that `#[derive(Logic)]` is on.

use crate::diagnostics::{Diagnostics, Extent};
use crate::name;
use crate::syntax::types::make_plain;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Fields, Member, Type};

/// An enum's variant, or a struct.
pub struct Variant {
    pub name: Ident,
    /// How a pattern names it: `Self::App`, or `Self`.
    pub path: TokenStream,
    /// How an answer shows it.
    pub printed: String,
    pub style: TokenStream,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub member: Member,
    pub declared: Type,
    /// The declared type without its pointers.
    pub plain: Type,
    pub is_atom: bool,
}

/// The variants, or `None` if the type has no parts as a term.
pub fn variants(input: &DeriveInput, diagnostics: &mut Diagnostics) -> Option<Vec<Variant>> {
    if is_atom(&input.attrs, diagnostics) {
        return None;
    }
    let type_name = name::text(&input.ident);
    let variants = match &input.data {
        Data::Struct(data) => {
            vec![variant(&input.ident, quote!(Self), type_name, &data.fields, diagnostics)]
        }
        Data::Enum(data) => {
            let read = |syn::Variant { attrs, ident, fields, .. }: &syn::Variant| {
                if is_atom(attrs, diagnostics) {
                    diagnostics.error(
                        ident.span(),
                        "`#[logic(atom)]` belongs on a type or on a field, not on a variant",
                    );
                }
                let printed = format!("{type_name}::{}", name::text(ident));
                variant(ident, quote!(Self::#ident), printed, fields, diagnostics)
            };
            data.variants.iter().map(read).collect()
        }
        Data::Union(data) => {
            diagnostics.error(
                data.union_token.span,
                "`Logic` cannot be derived for a union, whose variant is not known; use an enum",
            );
            Vec::new()
        }
    };
    if let Some(lifetime) = input.generics.lifetimes().next().filter(|_| !diagnostics.has_errors())
    {
        diagnostics.error(
            Extent::of(lifetime),
            "a logic type owns its values, so it cannot have a lifetime",
        );
    }
    Some(variants)
}

fn variant(
    name: &Ident,
    path: TokenStream,
    printed: String,
    fields: &Fields,
    diagnostics: &mut Diagnostics,
) -> Variant {
    let read = |(field, member): (&syn::Field, Member)| {
        let (is_atom, mut plain) = (is_atom(&field.attrs, diagnostics), field.ty.clone());
        if !is_atom && let Err((at, message)) = make_plain(&mut plain) {
            diagnostics.error(at, message);
        }
        Field { member, declared: field.ty.clone(), plain, is_atom }
    };
    let style = match fields {
        Fields::Named(_) => quote!(Named),
        Fields::Unnamed(_) => quote!(Tuple),
        Fields::Unit => quote!(Unit),
    };
    let fields = fields.iter().zip(fields.members()).map(read).collect();
    Variant { name: name.clone(), path, printed, style, fields }
}

fn is_atom(attributes: &[Attribute], diagnostics: &mut Diagnostics) -> bool {
    let mut is_atom = false;
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("logic")) {
        match attribute.parse_args::<Ident>() {
            Ok(option) if option == "atom" => is_atom = true,
            _ => {
                _ = diagnostics.error(
                    Extent::of(&attribute.meta),
                    "unknown option; the only one is `#[logic(atom)]`",
                )
            }
        }
    }
    is_atom
}
