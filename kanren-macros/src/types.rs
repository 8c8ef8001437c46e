//! What the spelling of a type says about it. What a name means is left to rustc.

use crate::extent::Extent;
use crate::name;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, PathSegment, Type};

/// Terms see through these.
const POINTERS: [&str; 3] = ["Box", "Rc", "Arc"];

/// Their arguments are parts of a term. Those of any other type may be opaque.
pub const CONTAINERS: [&str; 6] = ["Vec", "Option", "Result", "Box", "Rc", "Arc"];

/// A type out of its parentheses, and of the invisible groups of `macro_rules!`.
pub fn opened(written: &Type) -> &Type {
    match written {
        Type::Group(group) => opened(&group.elem),
        Type::Paren(parenthesised) => opened(&parenthesised.elem),
        _ => written,
    }
}

pub fn opened_mut(written: &mut Type) -> &mut Type {
    match written {
        Type::Group(group) => opened_mut(&mut group.elem),
        Type::Paren(parenthesised) => opened_mut(&mut parenthesised.elem),
        _ => written,
    }
}

/// The name that is the whole type.
pub fn lone_name(written: &Type) -> Option<&Ident> {
    match opened(written) {
        Type::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

pub fn last_segment(written: &Type) -> Option<&PathSegment> {
    match opened(written) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

/// The types between a segment's angle brackets.
pub fn arguments(segment: &PathSegment) -> Vec<&Type> {
    let PathArguments::AngleBracketed(list) = &segment.arguments else { return Vec::new() };
    let types = list.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(argument) => Some(argument),
        _ => None,
    });
    types.collect()
}

/// The `T` of `Wrapper<T>`, if the wrapper has one of these names.
pub fn wrapped_in<'a>(wrappers: &[&str], written: &'a Type) -> Option<&'a Type> {
    let segment = last_segment(written).filter(|last| name::is_among(&last.ident, wrappers))?;
    match arguments(segment)[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// The types of a tuple's fields, or the arguments of a standard container.
pub fn parts(written: &Type) -> Option<Vec<&Type>> {
    if let Type::Tuple(tuple) = opened(written) {
        return Some(tuple.elems.iter().collect());
    }
    last_segment(written).filter(|last| name::is_among(&last.ident, &CONTAINERS)).map(arguments)
}

/// Whether the whole type is left to inference.
pub fn is_placeholder(written: &Type) -> bool {
    matches!(opened(written), Type::Infer(_))
        || wrapped_in(&POINTERS, written).is_some_and(is_placeholder)
}

/// Whether its spelling shows that a type is no integer. Any other name may be an alias of one.
pub fn is_no_integer(written: &Type) -> bool {
    const OTHERS: [&str; 8] = ["bool", "char", "f32", "f64", "str", "String", "Symbol", "Sexp"];
    match opened(written) {
        Type::Path(_) => {
            parts(written).is_some()
                || lone_name(written).is_some_and(|name| name::is_among(name, &OTHERS))
        }
        Type::Infer(_) | Type::Macro(_) | Type::Verbatim(_) => false,
        _ => true,
    }
}

pub fn is_primitive_integer(written: &Type) -> bool {
    const INTEGERS: [&str; 12] =
        ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];
    lone_name(written).is_some_and(|name| name::is_among(name, &INTEGERS))
}

/// The first `_` in a type.
pub fn placeholder(written: &Type) -> Option<&Type> {
    match opened(written) {
        Type::Infer(_) => Some(written),
        Type::Tuple(tuple) => tuple.elems.iter().find_map(placeholder),
        other => arguments(last_segment(other)?).into_iter().find_map(placeholder),
    }
}

/// The first part of a type that no term can hold, and what to write instead.
pub fn refusal(written: &Type) -> Option<(&Type, &'static str)> {
    let reason = match opened(written) {
        Type::Reference(_) => {
            "a term owns its value, so it cannot borrow; use `String` for `&str` and `Vec<T>` for `&[T]`"
        }
        Type::Path(path) if path.qself.is_none() && path.path.is_ident("str") => {
            "a term owns its text; use `String`, or `Symbol` for a name"
        }
        Type::Array(_) | Type::Slice(_) => "a term cannot hold an array; use a `Vec` or a tuple",
        Type::Ptr(_)
        | Type::Never(_)
        | Type::ImplTrait(_)
        | Type::TraitObject(_)
        | Type::FnPtr(_) => {
            "a term cannot hold this kind of type; use a type that implements `Logic`"
        }
        _ => return parts(written)?.into_iter().find_map(refusal),
    };
    Some((written, reason))
}

/// The type that a term has for `written`, given the path of the hidden module.
///
/// That has no pointers. The user's own types may have their names, so rustc is asked of each.
pub fn in_term(written: &Type, private: &TokenStream) -> Type {
    let mut plain = written.clone();
    see_through(&mut plain, private);
    plain
}

fn see_through(written: &mut Type, private: &TokenStream) {
    match opened_mut(written) {
        Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(|part| see_through(part, private)),
        Type::Path(path) => {
            if let Some(last) = path.path.segments.last_mut().filter(|last| last.ident != "Atom")
                && let PathArguments::AngleBracketed(list) = &mut last.arguments
            {
                for argument in &mut list.args {
                    if let GenericArgument::Type(argument) = argument
                        && refusal(argument).is_none()
                    {
                        see_through(argument, private);
                    }
                }
            }
        }
        _ => {}
    }
    if wrapped_in(&POINTERS, written).is_some() {
        let asked = quote!(#private::SeenThrough<#written>);
        *written = Type::Verbatim(Extent::of(written).placed(asked));
    }
}

/// Whether `written` has the name of `parameter` in it.
pub fn mentions(written: &dyn ToTokens, parameter: &Ident) -> bool {
    name::occurs(written.to_token_stream(), &|name| name == parameter)
}
