//! Describes a derived type to the runtime, which prints and serialises its terms.

use super::model::{Field, Model, Variant};
use super::{field_item, held, is_generic};
use crate::collecting::CollectVec;
use crate::engine;
use crate::name;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The `Variant`s of the type's `Form`.
pub fn variants(model: &Model) -> Vec<TokenStream> {
    // serde numbers the variants that it reads without those that it skips.
    let mut is_renumbered = false;
    let describe = |variant: &Variant| {
        let Variant { printed, style, serde, .. } = variant;
        let style = format_ident!("{}", format!("{style:?}"));
        let key = engine::key(&variant.name);
        let fields = variant.fields.iter().map(|each| field(model, each));
        let is_skipped = serde.is_never_written();
        is_renumbered |= serde.is_never_read();
        let is_reshaped = is_renumbered || is_reshaped(model, variant);
        quote!(__k::Variant {
            name: #printed,
            key: #key,
            style: __k::Style::#style,
            fields: &[#(#fields),*],
            is_skipped: #is_skipped,
            is_reshaped: #is_reshaped,
        })
    };
    model.variants.iter().map(describe).collect_vec()
}

fn is_reshaped(model: &Model, variant: &Variant) -> bool {
    // serde reads the field of a newtype even if it is marked as skipped.
    let is_newtype =
        model.is_struct && matches!(&variant.fields[..], [only] if only.name().is_none());
    let is_moved = |Field { serde, skip, .. }: &Field| {
        serde.moves_positions()
            || (serde.is_never_written() || skip.is_some())
                != (serde.is_never_read() && !is_newtype)
    };
    model.serde.moves_positions()
        || variant.serde.moves_positions()
        || variant.fields.iter().any(is_moved)
}

fn field(model: &Model, field: &Field) -> TokenStream {
    let name = field.name().map_or_else(String::new, name::text);
    let shape = field_item(field, "shape");
    let mut described = quote!(__k::Field::new(#name, #shape));
    if field.is_atom {
        let held = held::shapes([field], &model.generics);
        described.extend(quote!(.holding(#held)));
    } else {
        let rule = field_item(field, "RULE");
        described.extend(quote!(.under(#rule)));
    }
    if field.serde.is_never_written() || field.skip.is_some() {
        described.extend(quote!(.skipped()));
    } else if field.serde.may_be_skipped() {
        let test = skip_test(model, field).unwrap_or_else(|| quote!(|_| __k::None));
        described.extend(quote!(.skipped_if(#test)));
    }
    described
}

/// `None` where the test may need a bound that serde's impl has and ours has not.
fn skip_test(model: &Model, field: &Field) -> Option<TokenStream> {
    let test = field.serde.skip_test()?;
    let declared = &field.declared;
    let owner = test.path.segments.iter().nth_back(1);
    let needs_no_bound =
        owner.is_some_and(|owner| name::is_among(&owner.ident, &["Option", "Result", "Vec"]));
    let value = match field.is_atom {
        true => quote!(__field.value::<__k::Atom<#declared>>()?.0),
        false => quote!(__field.value::<#declared>()?),
    };
    (needs_no_bound || !is_generic(quote!(#declared #test), &model.generics))
        .then(|| quote!(|__field| __k::Some(#test(&#value))))
}

/// The `shape` of a type that is an atom, whose `Debug` text would show what serde skips.
pub fn atom_shape(model: &Model) -> TokenStream {
    let has_skips = model.variants.iter().any(|variant| variant.serde.is_never_written())
        || model.fields().any(|field| field.serde.may_be_skipped());
    let held = held::shapes(model.fields(), &model.generics);
    quote! {
        #[inline]
        fn shape() -> &'static __k::Shape {
            &const { __k::Shape::of_atom::<Self>(#has_skips, #held) }
        }
    }
}
