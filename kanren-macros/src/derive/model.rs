//! Reads and checks the type that `#[derive(Logic)]` is on.

use super::serde::SerdeOptions;
use super::skip::{self, Skip};
use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::syntax::options::{attributes_of, logic_options, options, part_options, refuse_logic};
use crate::{name, types};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Fields, GenericParam, Generics, Member, Type};

pub struct Model {
    pub name: Ident,
    pub generics: Generics,
    pub is_struct: bool,
    /// Whether the type has no parts as a term.
    pub is_atom: bool,
    /// Where it has `#[logic(number)]`.
    pub number: Option<Extent>,
    /// Whether a variant is given its number, as in `Low = 1`.
    pub has_discriminants: bool,
    /// Whether its fields may be misaligned, and then cannot be borrowed.
    pub is_packed: bool,
    pub variants: Vec<Variant>,
    pub serde: SerdeOptions,
}

/// An enum's variant, or a struct.
pub struct Variant {
    pub name: Ident,
    /// How a pattern names it: `Self::App`, or `Self`.
    pub path: TokenStream,
    /// How an answer shows it.
    pub printed: String,
    pub style: Style,
    pub fields: Vec<Field>,
    pub serde: SerdeOptions,
}

/// Each has the name of the runtime's variant.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    Unit,
    Tuple,
    Named,
}

pub struct Field {
    pub member: Member,
    pub declared: Type,
    pub is_atom: bool,
    pub skip: Option<Skip>,
    pub serde: SerdeOptions,
}

impl Field {
    /// `None` in a tuple.
    pub fn name(&self) -> Option<&Ident> {
        match &self.member {
            Member::Named(name) => Some(name),
            Member::Unnamed(_) => None,
        }
    }
}

impl Model {
    pub fn read(input: DeriveInput, diagnostics: &mut Diagnostics) -> Model {
        let DeriveInput { attrs, ident: name, mut generics, data, .. } = input;
        let options = logic_options(&attrs, diagnostics);
        let is_atom = options.atom.is_some();
        skip::refuse(&options, &name, diagnostics);
        // A parameter's attributes are repeated on the impls, where rustc would not know ours.
        for parameter in &mut generics.params {
            let place = format!("the parameter `{}`", parameter_name(parameter));
            refuse_logic(attributes_of(parameter), &place, diagnostics);
        }
        let is_struct = matches!(data, Data::Struct(_));
        let has_discriminants = matches!(&data, Data::Enum(data)
            if data.variants.iter().any(|variant| variant.discriminant.is_some()));
        let variants = match data {
            Data::Enum(data) => {
                let variants = data.variants.into_iter();
                variants.map(|variant| Variant::of_enum(&name, variant, diagnostics)).collect_vec()
            }
            Data::Struct(data) => vec![Variant::of_struct(&name, data.fields, diagnostics)],
            Data::Union(data) if is_atom => {
                vec![Variant::of_struct(&name, Fields::Named(data.fields), diagnostics)]
            }
            Data::Union(data) => {
                diagnostics.error(
                    data.union_token.span,
                    "`Logic` cannot be derived for a union, whose variant is not known; use an enum",
                );
                Vec::new()
            }
        };
        let serde = SerdeOptions::read(&attrs);
        let is_packed = is_packed(&attrs);
        let model = Model {
            name,
            generics,
            is_struct,
            is_atom,
            number: options.number,
            has_discriminants,
            is_packed,
            variants,
            serde,
        };
        match is_atom {
            true => skip::refuse_in_atom(&model, diagnostics),
            false => model.check_parts(diagnostics),
        }
        model
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    fn check_parts(&self, diagnostics: &mut Diagnostics) {
        for field in self.fields().filter(|field| !field.is_atom && field.skip.is_none()) {
            if let Some((part, reason)) = types::refusal(&field.declared) {
                diagnostics.error(Extent::of(part), reason);
            }
        }
        if let Some(first) = self.generics.lifetimes().next()
            && !diagnostics.has_errors()
        {
            diagnostics.error(
                Extent::of(&first.lifetime),
                "a logic type owns its values, so it cannot have a lifetime",
            );
        }
    }
}

fn parameter_name(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
    }
}

fn is_packed(attributes: &[Attribute]) -> bool {
    let representations = attributes.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let mut hints = representations.filter_map(|attribute| options(&attribute.meta)).flatten();
    hints.any(|hint| hint.path().is_ident("packed"))
}

impl Variant {
    fn of_enum(owner: &Ident, variant: syn::Variant, diagnostics: &mut Diagnostics) -> Variant {
        let name = &variant.ident;
        let options = part_options(&variant.attrs, diagnostics);
        skip::refuse(&options, name, diagnostics);
        if options.atom.is_some() {
            diagnostics.error(
                name.span(),
                "`#[logic(atom)]` belongs on a type or on a field, not on a variant",
            );
        }
        Variant {
            path: quote!(Self::#name),
            printed: format!("{}::{}", name::text(owner), name::text(name)),
            serde: SerdeOptions::read(&variant.attrs),
            ..Variant::of_struct(name, variant.fields, diagnostics)
        }
    }

    fn of_struct(name: &Ident, fields: Fields, diagnostics: &mut Diagnostics) -> Variant {
        let style = match fields {
            Fields::Unit => Style::Unit,
            Fields::Unnamed(_) => Style::Tuple,
            Fields::Named(_) => Style::Named,
        };
        let read = |(index, field): (usize, syn::Field)| {
            let options = part_options(&field.attrs, diagnostics);
            Field {
                member: field.ident.map_or_else(|| Member::from(index), Member::Named),
                declared: field.ty,
                is_atom: options.atom.is_some(),
                skip: Skip::read(options, diagnostics),
                serde: SerdeOptions::read(&field.attrs),
            }
        };
        Variant {
            name: name.clone(),
            path: quote!(Self),
            printed: name::text(name),
            style,
            fields: fields.into_iter().enumerate().map(read).collect_vec(),
            serde: SerdeOptions::default(),
        }
    }
}
