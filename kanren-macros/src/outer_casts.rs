//! Casts in a stand-alone macro, where a name from outside may be a `Term` or a Rust value.
//!
//! The two are spelt alike, so method lookup chooses. For a `Term` it finds a method that posts the
//! constraint and gives a new term. For anything else it finds one that runs Rust's own cast.

use crate::collecting::CollectVec;
use crate::extent::Extent;
use crate::fragment::regrouped;
use crate::name;
use crate::operators::Comparison;
use crate::syntax::WrittenComparison;
use crate::syntax::member::{is_field, leading_path};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// `operand as target`
pub fn of_value(operand: &TokenStream, at: Extent, target: &TokenStream) -> TokenStream {
    let value = Ident::new("__value", Span::mixed_site());
    let cast = regrouped(quote!(#value as #target));
    or_fail(at, quote!(__k::Cast(#operand).cast), quote!(|#value| #cast))
}

/// `(left < right) as target`
pub fn of_comparison(
    comparison: Comparison,
    WrittenComparison { sides, operator, is_turned }: &WrittenComparison,
    at: Extent,
    target: &TokenStream,
) -> TokenStream {
    let [mut first, mut second] = sides.each_ref().map(borrowed);
    let [left, right] = ["__left", "__right"].map(|name| Ident::new(name, Span::mixed_site()));
    let cast = regrouped(quote!((*#left #operator *#right) as #target));
    let mut parameters = quote!(#left, #right);
    if *is_turned {
        std::mem::swap(&mut first, &mut second);
        parameters = quote!(#right, #left);
    }
    let path = comparison.path();
    let method = if comparison.is_order() { quote!(order) } else { quote!(equality) };
    or_fail(at, quote!(__k::Sides(#first, #second, #path).#method), quote!(|#parameters| #cast))
}

fn borrowed(side: &TokenStream) -> TokenStream {
    let side = regrouped(side.clone());
    let tokens: Vec<TokenTree> = side.clone().into_iter().collect_vec();
    // An index could not be written twice, and a constant has no address.
    let is_plain_field = is_field(&tokens)
        && !tokens.iter().any(|token| matches!(token, TokenTree::Group(_)))
        && !name::occurs(leading_path(&side), &name::is_capitalised);
    if !is_plain_field {
        return quote!(&#side);
    }
    quote!(__k::side(&raw const #side, &{ use __k::member::Unmoved as _; #side.copied_or_borrowed() }))
}

fn or_fail(at: Extent, method: TokenStream, arguments: TokenStream) -> TokenStream {
    let machine = Ident::new("__machine", Span::mixed_site());
    let value = Ident::new("__value", Span::mixed_site());
    let call = at.call(method, quote!(#arguments, #machine));
    quote!((match { use __k::{CastOfValue as _, TermOnRight as _, ValuesOnBothSides as _}; #call } {
        __k::Some(#value) => #value,
        __k::None => return __k::Fail,
    }))
}
