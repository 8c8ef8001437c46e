//! Reads the types that variables and fields are declared with.

use crate::diagnostics::Extent;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Generics, PathArguments, Type, TypeParamBound, WherePredicate};

/// A mistake in a type, and its message.
pub type Mistake = (Extent, String);

/// The type of a variable, as `Term` takes it.
pub fn term_type(tokens: TokenStream) -> Result<TokenStream, Mistake> {
    let mut declared: Type =
        syn::parse2(tokens).map_err(|error| (error.span().into(), error.to_string()))?;
    if let Some(inner) = sole_argument(&declared, &["Term"]) {
        let inner = inner.to_token_stream().to_string().replace(' ', "");
        return Err((
            Extent::of(&declared),
            format!("write the plain type `{inner}`; a logic variable is a `Term` already"),
        ));
    }
    make_plain(&mut declared)?;
    Ok(declared.into_token_stream())
}

/// Whether a parameter of this type is an ordinary Rust value: a reference, an `impl Trait`, a
/// function pointer, or a type parameter that is bound to be callable.
pub fn is_plain(written: &TokenStream, generics: &Generics) -> bool {
    fn check(declared: &Type, generics: &Generics) -> bool {
        match declared {
            Type::Group(group) => check(&group.elem, generics),
            Type::Reference(_) | Type::ImplTrait(_) | Type::FnPtr(_) => true,
            Type::Path(path) => {
                path.path.get_ident().is_some_and(|name| is_callable(name, generics))
            }
            _ => false,
        }
    }
    syn::parse2(written.clone()).is_ok_and(|declared| check(&declared, generics))
}

pub fn is_callable(parameter: &Ident, generics: &Generics) -> bool {
    ["Fn", "Relation", "Goal"].iter().any(|name| has_bound(parameter, generics, name))
}

/// Whether a parameter of this type is called through the trait `Relation`.
pub fn is_relation(written: &TokenStream, generics: &Generics) -> bool {
    written.clone().into_iter().any(|token| match token {
        TokenTree::Ident(name) => name == "Relation" || has_bound(&name, generics, "Relation"),
        TokenTree::Group(group) => {
            group.delimiter() == Delimiter::None && is_relation(&group.stream(), generics)
        }
        _ => false,
    })
}

fn has_bound(parameter: &Ident, generics: &Generics, wanted: &str) -> bool {
    let inline = generics
        .type_params()
        .filter(|each| each.ident == *parameter)
        .flat_map(|each| &each.bounds);
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let apart = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(each)
            if *parameter == each.bounded_ty.to_token_stream().to_string() =>
        {
            Some(&each.bounds)
        }
        _ => None,
    });
    inline.chain(apart.flatten()).any(|bound| {
        matches!(bound, TypeParamBound::Trait(bound) if bound.path.segments.last().is_some_and(|last| last.ident == wanted))
    })
}

/// Removes each `Box`, `Rc` and `Arc`, which terms see through.
pub fn make_plain(declared: &mut Type) -> Result<(), Mistake> {
    while let Some(inner) = sole_argument(declared, &["Box", "Rc", "Arc"]) {
        *declared = inner.clone();
    }
    let refusal = match declared {
        Type::Group(group) => return make_plain(&mut group.elem),
        Type::Paren(paren) => return make_plain(&mut paren.elem),
        Type::Tuple(tuple) => return tuple.elems.iter_mut().try_for_each(make_plain),
        Type::Path(path) => {
            let Some(PathArguments::AngleBracketed(generics)) = path
                .path
                .segments
                .last_mut()
                .filter(|last| last.ident != "Atom")
                .map(|last| &mut last.arguments)
            else {
                return Ok(());
            };
            return generics.args.iter_mut().try_for_each(|argument| match argument {
                GenericArgument::Type(argument) => make_plain(argument),
                _ => Ok(()),
            });
        }
        Type::Reference(_) => {
            "a term owns its value, so it cannot borrow; use `String` for `&str` and `Vec<T>` for `&[T]`"
        }
        Type::Array(_) | Type::Slice(_) => "a term cannot hold an array; use a `Vec` or a tuple",
        Type::Infer(_) | Type::Macro(_) => return Ok(()),
        _ => "a term cannot hold this kind of type; use a type that implements `Logic`",
    };
    Err((Extent::of(&*declared), refusal.to_owned()))
}

/// The `T` of `Wrapper<T>`, if the wrapper has one of these names.
fn sole_argument<'a>(declared: &'a Type, wrappers: &[&str]) -> Option<&'a Type> {
    let Type::Path(path) = declared else { return None };
    let last =
        path.path.segments.last().filter(|last| wrappers.iter().any(|name| last.ident == name))?;
    match &last.arguments {
        PathArguments::AngleBracketed(generics) if generics.args.len() == 1 => {
            match &generics.args[0] {
                GenericArgument::Type(inner) => Some(inner),
                _ => None,
            }
        }
        _ => None,
    }
}
