//! `cfg` and `cfg_attr` in a relation's header.
//!
//! A macro cannot evaluate a condition. So if one decides a parameter, or an attribute that the
//! compiler reads, the relation is compiled for both outcomes and rustc keeps one of them.

use super::items::Header;
use super::options::attributes_of;
use crate::collecting::CollectVec;
use crate::name;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token, parse_quote};

/// The attributes of a relation that the compiler reads.
const READ: [&str; 4] = ["tabled", "lazy", "inline", "logic"];

/// Each condition doubles the code.
pub const MOST_CONDITIONS: usize = 8;

/// The condition of a `cfg` or a `cfg_attr`, and what follows its comma.
fn conditional(attribute: &Attribute, name: &str) -> Option<(TokenStream, TokenStream)> {
    let list = attribute.meta.require_list().ok().filter(|list| list.path.is_ident(name))?;
    let mut tokens = list.tokens.clone().into_iter();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
    let condition = tokens.by_ref().take_while(|token| !is_comma(token)).collect();
    Some((condition, tokens.collect()))
}

/// The condition of a `cfg_attr`, and the attributes that it gives.
fn conditional_attributes(attribute: &Attribute) -> Option<(TokenStream, Vec<Attribute>)> {
    let (condition, given) = conditional(attribute, "cfg_attr")?;
    let given = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(given).ok()?;
    Some((
        condition,
        given.into_iter().map(|meta| Attribute { meta, ..attribute.clone() }).collect_vec(),
    ))
}

fn is_read(attribute: &Attribute) -> bool {
    attribute.path().get_ident().is_some_and(|name| name::is_among(name, &READ))
        || conditional_attributes(attribute).is_some_and(|(_, given)| given.iter().any(is_read))
}

fn parameter_condition(attributes: &[Attribute]) -> Option<TokenStream> {
    attributes.iter().find_map(|attribute| {
        let of_cfg = conditional(attribute, "cfg").map(|(condition, _)| condition);
        of_cfg.or_else(|| Some(conditional_attributes(attribute)?.0))
    })
}

/// The outcome that is assumed for one condition.
struct Assumption {
    condition: String,
    holds: bool,
}

impl Assumption {
    fn is_about(&self, condition: &TokenStream) -> bool {
        condition.to_string() == self.condition
    }

    fn expand(&self, attributes: &mut Vec<Attribute>) {
        for attribute in std::mem::take(attributes) {
            match conditional_attributes(&attribute).filter(|(each, _)| self.is_about(each)) {
                Some((_, given)) if self.holds => attributes.extend(given),
                Some(_) => {}
                None => attributes.push(attribute),
            }
        }
    }

    /// Returns whether the parameter that has these attributes stays.
    fn configure(&self, attributes: &mut Vec<Attribute>) -> bool {
        self.expand(attributes);
        let count = attributes.len();
        attributes
            .retain(|each| !conditional(each, "cfg").is_some_and(|(each, _)| self.is_about(&each)));
        self.holds || attributes.len() == count
    }
}

impl Header {
    /// A header without open conditions for each configuration, or `None` if they are too many.
    pub(super) fn configurations(self) -> Option<Vec<Header>> {
        let mut decided = Vec::new();
        let mut open = vec![(self, 0)];
        while let Some((mut header, depth)) = open.pop() {
            match header.open_condition() {
                None => decided.push(header),
                Some(_) if depth == MOST_CONDITIONS => return None,
                Some(condition) => open.extend(
                    [false, true]
                        .map(|holds| (header.clone().assuming(&condition, holds), depth + 1)),
                ),
            }
        }
        Some(decided)
    }

    fn open_condition(&mut self) -> Option<TokenStream> {
        let read = self.signature.attributes.iter().filter(|attribute| is_read(attribute));
        let own = read.filter_map(conditional_attributes).map(|(condition, _)| condition);
        let generic = self.signature.generics.params.iter_mut();
        own.chain(generic.filter_map(|each| parameter_condition(attributes_of(each))))
            .chain(self.parameters.iter().filter_map(|each| parameter_condition(&each.attributes)))
            .next()
    }

    fn assuming(mut self, condition: &TokenStream, holds: bool) -> Header {
        let assumption = Assumption { condition: condition.to_string(), holds };
        let signature = &mut self.signature;
        assumption.expand(&mut signature.attributes);
        for mut parameter in std::mem::take(&mut signature.generics.params) {
            if assumption.configure(attributes_of(&mut parameter)) {
                signature.generics.params.push(parameter);
            }
        }
        self.parameters.retain_mut(|parameter| assumption.configure(&mut parameter.attributes));
        let outcome = if holds { quote!(all(#condition)) } else { quote!(not(#condition)) };
        signature.attributes.insert(0, parse_quote!(#[cfg(#outcome)]));
        self
    }
}
