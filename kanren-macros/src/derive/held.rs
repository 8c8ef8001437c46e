//! Finds the logic types inside an atom, whose `Debug` text would show what serde skips of them.
//!
//! An array or a foreign container says nothing of its contents, so every type that is spelt in a
//! field's type is asked for its shape.

use super::model::Field;
use crate::{name, types};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Generics, PathArguments, PathSegment, TraitBound, Type};

/// An import of one of these may find the module of that name in std.
#[rustfmt::skip]
const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str",
    "u8", "u16", "u32", "u64", "u128", "usize",
];

/// The slice of the shapes, each `None` for a type that is not `Logic`. It needs the [`probe`].
pub fn shapes<'a>(fields: impl IntoIterator<Item = &'a Field>, generics: &Generics) -> TokenStream {
    let mut finder = Finder { generics, binders: Vec::new(), shapes: Vec::new() };
    for field in fields {
        finder.visit_type_mut(&mut field.declared.clone());
    }
    let shapes = finder.shapes;
    quote!(&[#(#shapes),*])
}

/// rustc takes the inherent constant where its bound holds, and otherwise the trait's.
pub fn probe() -> TokenStream {
    let shape = quote!(__k::Option<fn() -> &'static __k::Shape>);
    quote! {
        struct __KanrenProbe<__T: ?__k::Sized>(__k::PhantomData<__T>);
        impl<__T: __k::LogicField> __KanrenProbe<__T> {
            const SHAPE: #shape = __k::Some(__T::shape);
        }
        trait __KanrenForeign {
            const SHAPE: #shape = __k::None;
        }
        impl<__T: ?__k::Sized> __KanrenForeign for __KanrenProbe<__T> {}
    }
}

struct Finder<'a> {
    generics: &'a Generics,
    /// The lifetimes of the enclosing `for<…>`s, which mean nothing outside them.
    binders: Vec<Ident>,
    shapes: Vec<TokenStream>,
}

impl Finder<'_> {
    /// Whether a name between angle brackets may be a constant's. Only its case can tell.
    fn may_be_constant(&self, argument: &Ident) -> bool {
        let is_camel_case =
            name::is_capitalised(argument) && name::text(argument).contains(char::is_lowercase);
        !is_camel_case
            && !name::is_among(argument, &PRIMITIVES)
            && self.generics.type_params().all(|declared| declared.ident != *argument)
    }
}

impl VisitMut for Finder<'_> {
    fn visit_type_mut(&mut self, written: &mut Type) {
        match written {
            // These print as an address.
            Type::FnPtr(_) | Type::Ptr(_) => return,
            Type::Path(_) | Type::Macro(_)
                if !self.binders.iter().any(|lifetime| types::mentions(written, lifetime)) =>
            {
                self.shapes.push(quote!(<__KanrenProbe<#written>>::SHAPE));
            }
            _ => {}
        }
        visit_mut::visit_type_mut(self, written);
    }

    /// An import is ambiguous if a local type hides another, so none is made where a type is certain.
    fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
        let leading_types = match name::text(&segment.ident).as_str() {
            "BTreeMap" | "Result" => 2,
            "BTreeSet" | "LinkedList" | "PhantomData" | "VecDeque" => 1,
            other => usize::from(types::CONTAINERS.contains(&other)),
        };
        let PathArguments::AngleBracketed(list) = &mut segment.arguments else { return };
        for (index, argument) in list.args.iter_mut().enumerate() {
            match argument {
                GenericArgument::Type(part) if index < leading_types => self.visit_type_mut(part),
                _ => self.visit_generic_argument_mut(argument),
            }
        }
    }

    fn visit_generic_argument_mut(&mut self, argument: &mut GenericArgument) {
        let lone_name = match argument {
            GenericArgument::Type(written) => types::lone_name(written),
            _ => None,
        };
        match lone_name {
            Some(name) if self.generics.const_params().any(|declared| declared.ident == *name) => {}
            Some(name) if self.may_be_constant(name) => self.shapes.push(shape_if_type(name)),
            _ => visit_mut::visit_generic_argument_mut(self, argument),
        }
    }

    fn visit_trait_bound_mut(&mut self, bound: &mut TraitBound) {
        let outer = self.binders.len();
        for parameter in bound.lifetimes.iter().flat_map(|binder| &binder.lifetimes) {
            if let syn::GenericParam::Lifetime(parameter) = parameter {
                self.binders.push(parameter.lifetime.ident.clone());
            }
        }
        visit_mut::visit_trait_bound_mut(self, bound);
        self.binders.truncate(outer);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

/// An import of a constant hides no type, so the outer alias then stands in for it.
fn shape_if_type(name: &Ident) -> TokenStream {
    // In the edition of 2015, an import would start from the crate's root.
    let mut name = name.clone();
    name.set_span(name.span().resolved_at(Span::call_site()));
    quote!({
        type __KanrenNamed = ();
        {
            use #name as __KanrenNamed;
            <__KanrenProbe<__KanrenNamed>>::SHAPE
        }
    })
}
