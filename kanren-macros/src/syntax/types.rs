//! Checks the types that variables are declared with, and tells terms from plain parameters.

use super::Mistake;
use super::rust::parse_type;
use crate::extent::Extent;
use crate::{generics, types};
use proc_macro2::TokenStream;
use syn::{Generics, Type};

/// A parameter that is an ordinary Rust value, and not a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Plain {
    /// Whether it is called through the trait `Relation`.
    pub is_relation: bool,
    pub is_reference: bool,
}

impl Plain {
    /// For a reference, an `impl Trait`, a function pointer, or a type parameter that is bound to
    /// be callable.
    pub fn of(written: &Type, generics: &Generics) -> Option<Plain> {
        let is_reference = matches!(types::opened(written), Type::Reference(_));
        let is_plain = is_reference
            || matches!(types::opened(written), Type::ImplTrait(_) | Type::FnPtr(_))
            || types::lone_name(written).is_some_and(|name| generics::is_callable(generics, name));
        is_plain.then(|| Plain { is_relation: is_relation(written, generics), is_reference })
    }
}

fn is_relation(written: &Type, generics: &Generics) -> bool {
    match (types::opened(written), types::lone_name(written)) {
        (_, Some(name)) => generics::has_bound(generics, name, &["Relation"]),
        (Type::Reference(reference), _) => is_relation(&reference.elem, generics),
        (Type::ImplTrait(opaque), _) => generics::traits(&opaque.bounds)
            .any(|bound| generics::ends_in(&bound.path, &["Relation"])),
        _ => types::parts(written)
            .is_some_and(|parts| parts.iter().any(|part| is_relation(part, generics))),
    }
}

/// The type of a variable.
pub fn term_type(written: &TokenStream) -> Result<Type, Mistake> {
    let written = holdable(parse_type(written)?)?;
    match types::placeholder(&written).filter(|_| types::has_stand_in(&written)) {
        Some(placeholder) => Err(Mistake::new(
            Extent::of(placeholder),
            "this cannot be inferred, since the term's type is not the declared one; write the whole type",
        )),
        None => Ok(written),
    }
}

fn holdable(written: Type) -> Result<Type, Mistake> {
    match types::refusal(&written) {
        Some((part, reason)) => Err(Mistake::new(Extent::of(part), reason)),
        None => Ok(written),
    }
}

/// The type of a term in a signature, where nothing is inferred.
pub fn signature_type(written: Type) -> Result<Type, Mistake> {
    let written = holdable(written)?;
    match types::placeholder(&written) {
        Some(placeholder) => Err(Mistake::new(
            Extent::of(placeholder),
            "a signature needs the whole type; for any type, declare a parameter such as `<T>`",
        )),
        None => Ok(written),
    }
}
