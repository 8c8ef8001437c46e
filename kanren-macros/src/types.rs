//! What the spelling of a type says about it. What a name means is left to rustc.

use crate::collecting::CollectVec;
use crate::extent::Extent;
use crate::name;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, PathSegment, Type, TypeReference};

const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// Terms see through these.
const POINTERS: [&str; 3] = ["Box", "Rc", "Arc"];

/// Their arguments are parts of a term. Those of any other type may be opaque.
pub const CONTAINERS: [&str; 6] = ["Vec", "Option", "Result", "Box", "Rc", "Arc"];

/// In a term, a `Vec` or a `String` stands for these.
const STOOD_FOR: [&str; 2] = ["VecDeque", "Cow"];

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
    types.collect_vec()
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
    match opened(written) {
        Type::Tuple(tuple) => Some(tuple.elems.iter().collect_vec()),
        Type::Array(array) => Some(vec![&array.elem]),
        Type::Slice(slice) => Some(vec![&slice.elem]),
        _ => last_segment(written)
            .filter(|last| name::is_among(&last.ident, &CONTAINERS))
            .map(arguments),
    }
}

fn is_str(written: &Type) -> bool {
    lone_name(written).is_some_and(|name| name == "str")
}

fn is_unsized(written: &Type) -> bool {
    is_str(written) || matches!(opened(written), Type::Slice(_))
}

fn is_non_zero(written: &Type) -> bool {
    last_segment(written).is_some_and(|last| {
        let name = name::text(&last.ident).to_lowercase();
        name.strip_prefix("nonzero")
            .is_some_and(|width| width.is_empty() || INTEGERS.contains(&width))
    })
}

/// Whether it is an array or a `NonZero` integer, whose values are not all those of its term's type.
pub fn has_rule(written: &Type) -> bool {
    matches!(opened(written), Type::Array(_))
        || is_non_zero(written)
        || wrapped_in(&POINTERS, written).is_some_and(has_rule)
}

/// Whether another type stands for it in a term, as `String` does for `Box<str>`.
fn is_stood_for(written: &Type) -> bool {
    matches!(opened(written), Type::Array(_))
        || is_non_zero(written)
        || wrapped_in(&STOOD_FOR, written).is_some()
        || wrapped_in(&POINTERS, written).is_some_and(is_unsized)
}

/// Whether that is so of it or of a part, so that its answers are not of its term's type.
pub fn has_stand_in(written: &Type) -> bool {
    is_stood_for(written)
        || parts(written)
            .or_else(|| entries(written))
            .is_some_and(|parts| parts.into_iter().any(has_stand_in))
}

/// The arguments of a standard map or set.
fn entries(written: &Type) -> Option<Vec<&Type>> {
    const KEYED: [&str; 4] = ["BTreeMap", "BTreeSet", "HashMap", "HashSet"];
    last_segment(written).filter(|last| name::is_among(&last.ident, &KEYED)).map(arguments)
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
    lone_name(written).is_some_and(|name| name::is_among(name, &INTEGERS))
}

/// The first `_` in a type.
pub fn placeholder(written: &Type) -> Option<&Type> {
    match opened(written) {
        Type::Infer(_) => Some(written),
        Type::Tuple(_) | Type::Array(_) | Type::Slice(_) => {
            parts(written)?.into_iter().find_map(placeholder)
        }
        other => arguments(last_segment(other)?).into_iter().find_map(placeholder),
    }
}

/// The first part of a type that no term can hold, and what to write instead.
pub fn refusal(written: &Type) -> Option<(&Type, &'static str)> {
    let pointee = wrapped_in(&POINTERS, written).filter(|pointee| is_unsized(pointee));
    if let Some(pointee) = pointee {
        return parts(pointee)?.into_iter().find_map(refusal);
    }
    let reason = match opened(written) {
        Type::Reference(TypeReference {
            lifetime: Some(lifetime), mutability: None, elem, ..
        }) if lifetime.ident == "static" && is_str(elem) => {
            return None;
        }
        Type::Reference(_) => {
            "a term owns its value, so it cannot borrow; use `String` for `&str` and `Vec<T>` for `&[T]`"
        }
        Type::Path(path) if path.qself.is_none() && path.path.is_ident("str") => {
            "a term owns its text; use `String`, or `Symbol` for a name"
        }
        Type::Slice(_) => "a term owns its items; use `Vec<T>` or `Box<[T]>`",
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
/// That has no pointers, and has `String` for `Box<str>` and so on. The user's own types may have
/// their names, so rustc is asked of each.
pub fn in_term(written: &Type, private: &TokenStream) -> Type {
    let mut plain = written.clone();
    see_through(&mut plain, private, true);
    plain
}

/// Unless it `is_part` of a term for certain, the type may be that of an atom, and loses only its
/// pointers.
fn see_through(written: &mut Type, private: &TokenStream, is_part: bool) {
    let is_replaced =
        wrapped_in(&POINTERS, written).is_some() || (is_part && is_stood_for(written));
    let holds_parts =
        is_part && (parts(written).or_else(|| entries(written)).is_some() || is_stood_for(written));
    let inner = |part: &mut Type| see_through(part, private, holds_parts);
    match opened_mut(written) {
        Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(inner),
        Type::Array(array) => inner(&mut array.elem),
        Type::Slice(slice) => inner(&mut slice.elem),
        Type::Path(path) => {
            if let Some(last) = path.path.segments.last_mut()
                && last.ident != "Atom"
                && !(is_part && last.ident == "PhantomData")
                && let PathArguments::AngleBracketed(list) = &mut last.arguments
            {
                for argument in &mut list.args {
                    if let GenericArgument::Type(argument) = argument
                        && (holds_parts || !may_be_atom(argument))
                    {
                        inner(argument);
                    }
                }
            }
        }
        _ => {}
    }
    if is_replaced {
        let asked = quote!(#private::SeenThrough<#written>);
        *written = Type::Verbatim(Extent::of(written).placed(asked));
    }
}

/// Whether an argument of a user's type is left as it is written, with all its pointers.
fn may_be_atom(argument: &Type) -> bool {
    refusal(argument).is_some()
        || matches!(opened(argument), Type::Array(_) | Type::Reference(_))
        || parts(argument).is_some_and(|parts| parts.into_iter().any(may_be_atom))
}

/// Whether `written` has the name of `parameter` in it.
pub fn mentions(written: &dyn ToTokens, parameter: &Ident) -> bool {
    name::occurs(written.to_token_stream(), &|name| name == parameter)
}
