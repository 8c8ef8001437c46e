//! What an identifier's spelling and origin say about it.

use proc_macro2::Ident;

pub fn text(name: &Ident) -> String {
    let text = name.to_string();
    if let Some(unraw) = text.strip_prefix("r#") { unraw.to_owned() } else { text }
}

pub fn is_among(name: &Ident, words: &[&str]) -> bool {
    words.contains(&name.to_string().as_str())
}

pub fn is_capitalised(name: &Ident) -> bool {
    text(name).starts_with(char::is_uppercase)
}

pub fn is_keyword(name: &Ident) -> bool {
    syn::parse2::<Ident>(quote::quote!(#name)).is_err()
}

/// Whether Rust would take two identifiers for one local variable. They differ, though spelt
/// alike, when a `macro_rules!` macro wrote one and its caller the other.
pub fn is_same(first: &Ident, second: &Ident) -> bool {
    // Stable Rust shows a span's hygiene only through `Debug`.
    let (own, swapped) = (first.span(), first.span().resolved_at(second.span()));
    text(first) == text(second) && format!("{own:?}") == format!("{swapped:?}")
}

/// A name as a const generic argument: its FNV-1a hash, which `kanren-core` also computes.
pub fn key(name: &Ident) -> u64 {
    text(name).bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
