//! Reads and adds the bounds of generic parameters, and finds those that stand for terms.

use crate::collecting::CollectVec;
use crate::{name, types};
use proc_macro2::{Ident, TokenStream};
use syn::{GenericParam, Generics, Lifetime, LifetimeParam, Path, TraitBound, Type};
use syn::{TypeParamBound, WherePredicate, parse_quote};

/// The traits among some bounds.
pub fn traits<'a>(
    bounds: impl IntoIterator<Item = &'a TypeParamBound>,
) -> impl Iterator<Item = &'a TraitBound> {
    bounds.into_iter().filter_map(|bound| match bound {
        TypeParamBound::Trait(bound) => Some(bound),
        _ => None,
    })
}

/// Whether a path ends in one of `names`.
pub fn ends_in(path: &Path, names: &[&str]) -> bool {
    path.segments.last().is_some_and(|last| name::is_among(&last.ident, names))
}

fn predicates(generics: &Generics) -> impl Iterator<Item = &syn::PredicateType> {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(predicate) => Some(predicate),
        _ => None,
    })
}

/// The traits that bound a type parameter, beside it or in the `where` clause.
pub fn bounds_of<'a>(generics: &'a Generics, parameter: &Ident) -> Vec<&'a TraitBound> {
    let mut bounds = Vec::new();
    for declared in generics.type_params().filter(|declared| declared.ident == *parameter) {
        bounds.extend(traits(&declared.bounds));
        for predicate in predicates(generics) {
            if types::lone_name(&predicate.bounded_ty) == Some(parameter) {
                bounds.extend(traits(&predicate.bounds));
            }
        }
    }
    bounds
}

/// Whether a type parameter is bound by one of `traits`, under any path.
pub fn has_bound(generics: &Generics, parameter: &Ident, traits: &[&str]) -> bool {
    bounds_of(generics, parameter).iter().any(|bound| ends_in(&bound.path, traits))
}

pub fn is_callable(generics: &Generics, parameter: &Ident) -> bool {
    has_bound(generics, parameter, &["Fn", "Relation", "Goal"])
}

pub fn is_unsized(generics: &Generics, parameter: &Ident) -> bool {
    bounds_of(generics, parameter).iter().any(|bound| bound.maybe.is_some())
}

/// Adds a bound where the others of `parameter` are, as clippy wants.
pub fn add_bound(generics: &mut Generics, parameter: &Ident, bound: TokenStream) {
    let has_where_clause = generics.where_clause.is_some();
    let Some(declared) = generics.type_params_mut().find(|declared| declared.ident == *parameter)
    else {
        return;
    };
    if has_where_clause && declared.bounds.is_empty() {
        add_predicate(generics, Type::Verbatim(quote::quote!(#parameter)), bound);
    } else {
        declared.bounds.insert(0, TypeParamBound::Verbatim(bound));
    }
}

/// Makes each other lifetime outlive `shortest`, again where its other bounds are.
pub fn outlive(generics: &mut Generics, shortest: &Lifetime) {
    for parameter in &mut generics.params {
        let GenericParam::Lifetime(LifetimeParam { lifetime, bounds, .. }) = parameter else {
            continue;
        };
        match &mut generics.where_clause {
            _ if lifetime == shortest => {}
            Some(clause) if bounds.is_empty() => {
                clause.predicates.push(parse_quote!(#lifetime: #shortest))
            }
            _ => bounds.push(shortest.clone()),
        }
    }
}

pub fn add_predicate(generics: &mut Generics, bounded: Type, bound: TokenStream) {
    generics.make_where_clause().predicates.push(WherePredicate::Type(syn::PredicateType {
        attrs: Vec::new(),
        lifetimes: None,
        bounded_ty: bounded,
        colon_token: Default::default(),
        bounds: [TypeParamBound::Verbatim(bound)].into_iter().collect(),
    }));
}

/// The `T` of `T::Name` or `<T as Trait>::Name`, if it is a parameter.
fn projected_from<'a>(generics: &Generics, written: &'a Type) -> Option<&'a Ident> {
    let Type::Path(path) = types::opened(written) else { return None };
    let base = match &path.qself {
        Some(qualified) => {
            types::lone_name(&qualified.ty).or_else(|| projected_from(generics, &qualified.ty))?
        }
        None if path.path.leading_colon.is_none() && path.path.segments.len() > 1 => {
            &path.path.segments[0].ident
        }
        None => return None,
    };
    generics.type_params().any(|parameter| parameter.ident == *base).then_some(base)
}

/// The `T` of `Atom<T>`.
fn in_atom(written: &Type) -> Option<&Ident> {
    types::wrapped_in(&["Atom"], written).and_then(types::lone_name)
}

/// The `T` of `PhantomData<T>`.
fn in_phantom(written: &Type) -> Option<&Type> {
    types::wrapped_in(&["PhantomData"], written)
}

/// The generic types that must be `Logic` for some types to be those of terms.
#[derive(Default)]
pub struct TermTypes {
    /// The parameters that are terms, or parts of terms.
    parts: Vec<Ident>,
    /// Those that are arguments of a type which may or may not make terms of them.
    arguments: Vec<Ident>,
    /// Those in an `Atom<T>`.
    atoms: Vec<Ident>,
    /// Those in a `PhantomData`, which asks nothing of them.
    phantoms: Vec<Ident>,
    /// The associated types that are terms, each with its parameter.
    projections: Vec<(Ident, Type)>,
    /// Whether an `Atom<T>` or a `T::Name` among the terms shows what `T` is for in the others.
    is_signature: bool,
}

impl TermTypes {
    /// For a relation, whose terms are mostly the parts of one another.
    pub fn of_signature() -> TermTypes {
        TermTypes { is_signature: true, ..TermTypes::default() }
    }

    /// Adds the type of a term. `own` is the type being derived, whose fields speak for it.
    pub fn add(&mut self, written: &Type, generics: &Generics, own: Option<&Ident>) {
        self.add_within(written, generics, own, false);
    }

    pub fn add_parameter(&mut self, parameter: &Ident) {
        self.parts.push(parameter.clone());
    }

    pub fn add_argument(&mut self, parameter: &Ident) {
        self.arguments.push(parameter.clone());
    }

    fn add_within(
        &mut self,
        written: &Type,
        generics: &Generics,
        own: Option<&Ident>,
        is_argument: bool,
    ) {
        let last = types::last_segment(written);
        if let Some(parameter) = projected_from(generics, written) {
            self.projections.push((parameter.clone(), written.clone()));
        } else if let Some(name) = types::lone_name(written) {
            if is_argument { &mut self.arguments } else { &mut self.parts }.push(name.clone());
        } else if let Some(name) = in_atom(written) {
            self.atoms.push(name.clone());
        } else if let Some(marked) = in_phantom(written).filter(|_| !is_argument) {
            let names = generics.type_params().map(|parameter| &parameter.ident);
            self.phantoms.extend(names.filter(|name| types::mentions(marked, name)).cloned());
        } else if let Some(parts) = types::parts(written) {
            parts.iter().for_each(|part| self.add_within(part, generics, own, is_argument));
        } else if let Some(last) = last.filter(|last| !last.arguments.is_none()) {
            let declared: Vec<&Ident> =
                generics.type_params().map(|each| &each.ident).collect_vec();
            for (index, argument) in types::arguments(last).into_iter().enumerate() {
                let is_recursion = own == Some(&last.ident)
                    && types::lone_name(argument) == declared.get(index).copied();
                if !is_recursion {
                    self.add_within(argument, generics, own, true);
                }
            }
        } else {
            let names = generics.type_params().map(|parameter| &parameter.ident);
            self.arguments.extend(names.filter(|name| types::mentions(written, name)).cloned());
        }
    }

    /// Whether a type parameter must be `Logic`. As an argument of another type it is taken to be
    /// a term, unless the item shows that it is an atom there or only lends an associated type.
    pub fn has(&self, parameter: &Ident, generics: &Generics) -> bool {
        let is_opaque =
            ["Hash", "Send", "Sync"].iter().all(|name| has_bound(generics, parameter, &[name]));
        let is_atom = self.has_atom_of(parameter);
        let lends_type = self.projections.iter().any(|(base, _)| base == parameter);
        let is_shown = self.is_signature && (is_atom || lends_type);
        let is_declared = predicates(generics).any(|predicate| {
            let bounded = &predicate.bounded_ty;
            let marked = in_phantom(bounded).and_then(types::lone_name);
            projected_from(generics, bounded).or(in_atom(bounded)).or(marked) == Some(parameter)
                && traits(&predicate.bounds).any(|bound| ends_in(&bound.path, &["Logic"]))
        });
        self.parts.contains(parameter)
            || (self.arguments.contains(parameter) && !is_shown && !is_declared)
            || (is_atom && !is_opaque && !is_declared)
            // Only `Logic` can have given it the associated type.
            || (lends_type && bounds_of(generics, parameter).is_empty() && !is_declared)
    }

    pub fn has_atom_of(&self, parameter: &Ident) -> bool {
        self.atoms.contains(parameter)
    }

    /// Whether a term's type has the parameter in it at all, which makes it `'static`.
    pub fn mentions(&self, parameter: &Ident) -> bool {
        let bases = self.projections.iter().map(|(base, _)| base);
        let mut names = self.parts.iter().chain(&self.arguments).chain(&self.atoms).chain(bases);
        self.phantoms.contains(parameter) || names.any(|name| name == parameter)
    }

    pub fn projections(&self) -> impl Iterator<Item = &Type> {
        self.projections.iter().map(|(_, projection)| projection)
    }
}
