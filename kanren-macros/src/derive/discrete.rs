//! Order for a derived type, domains for an enum without fields, and arithmetic too for
//! `#[logic(number)]`.
//!
//! The engine knows such types by their form, so each trait is only a permission.

use super::is_generic;
use super::model::{Field, Model};
use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::types;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

pub fn check_number(model: &Model, diagnostics: &mut Diagnostics) {
    let Some(option) = model.number else { return };
    let name = &model.name;
    let fields = model.fields().collect_vec();
    let (at, message) = match fields[..] {
        _ if diagnostics.has_errors() => return,
        _ if model.is_atom || fields.iter().any(|field| field.is_atom) => {
            (option, format!("`{name}` cannot be both a `number` and an `atom`; keep one"))
        }
        [] if !model.is_struct => (
            option,
            format!(
                "`number` is for a struct of one integer; `{name}` has an order and domains without it, and `term as i32` gives a variant's position"
            ),
        ),
        [Field { declared, skip: None, .. }] if model.is_struct => {
            let written = declared.to_token_stream();
            if !types::is_no_integer(declared) && !is_generic(written, &model.generics) {
                return;
            }
            let message = format!(
                "the field of the number `{name}` needs one of the integer types, such as `i64`"
            );
            (Extent::of(declared), message)
        }
        _ => (
            option,
            format!(
                "`number` is for a struct with exactly one field, an integer, as in `struct {name}(u32);`"
            ),
        ),
    };
    diagnostics.error(at, message);
}

/// `head` is `impl<…>`, and `target` is what follows `for`. A number with a mistake keeps its
/// traits, so that the mistake is not reported again at each use.
pub fn impls(
    model: &Model,
    head: &TokenStream,
    target: &TokenStream,
    is_sound: bool,
) -> TokenStream {
    let is_number = model.number.is_some();
    let has_only_names = !model.variants.is_empty() && model.fields().next().is_none();
    if !is_number && (model.is_struct || model.is_atom || !has_only_names) {
        // Rust orders by discriminant, where a term has only the position.
        let is_unordered =
            model.is_atom || model.has_discriminants || model.fields().any(|field| field.is_atom);
        return match is_unordered && is_sound {
            true => TokenStream::new(),
            false => quote!(#[diagnostic::do_not_recommend] #head __k::Ordered for #target {}),
        };
    }
    let mut traits = vec![quote!(Sealed), quote!(Ordered), quote!(Discrete)];
    traits.extend(is_number.then(|| quote!(Number)));
    // Rust's own cast gives the discriminant, where a term's would give the position.
    traits.extend((!model.has_discriminants).then(|| quote!(Convertible)));
    let field = model.fields().next().filter(|_| is_sound).map(|Field { declared, .. }| {
        quote! {
            #head __k::NumberStruct for #target { type Field = #declared; }
            let _ = <#declared as __k::IntegerType>::is_integer;
        }
    });
    quote!(#(#[diagnostic::do_not_recommend] #head __k::#traits for #target {})* #field)
}
