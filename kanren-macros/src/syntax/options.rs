//! Checks our own attributes: `#[tabled]`, `#[lazy]` and `#[logic(atom)]`.

use super::attributes::{Attribute, arguments};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;

/// Takes out `#[name]`, which has no options, and returns where it stood.
pub fn take_flag(
    attributes: &mut Vec<Attribute>,
    name: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Extent> {
    let mut first = None;
    for attribute in attributes.extract_if(.., |attribute| attribute.after(name).is_some()) {
        let mut rest = attribute.after(name)?;
        let remedy = format!("write `#[{name}]` alone");
        if let Some(option) = arguments(&mut rest).unwrap_or_default().first() {
            let message = format!("`{name}` has no option `{}`; {remedy}", option.tokens);
            diagnostics.error(Extent::of(&option.tokens), message);
        } else if !rest.is_empty() {
            let (value, at) = rest.take_rest();
            diagnostics.error(at, format!("`{name}` does not take `{value}`; {remedy}"));
        } else if first.is_some() {
            diagnostics.error(attribute.inside(), format!("`{name}` is repeated; remove this one"));
        }
        first = first.or(Some(Extent::of(&attribute)));
    }
    first
}

/// Whether `#[logic(atom)]` is among the attributes.
pub fn is_atom(attributes: &[Attribute], diagnostics: &mut Diagnostics) -> bool {
    const REMEDY: &str = "the only one is `#[logic(atom)]`";
    let mut is_atom = false;
    for attribute in attributes {
        let Some(mut rest) = attribute.after("logic") else { continue };
        let options = arguments(&mut rest).unwrap_or_default();
        if !rest.is_empty() {
            let (value, at) = rest.take_rest();
            diagnostics
                .error(at, format!("`logic` does not take `{value}`; write `#[logic(atom)]`"));
        } else if options.is_empty() {
            diagnostics.error(attribute.inside(), format!("`logic` needs an option; {REMEDY}"));
        }
        for option in options {
            let at = Extent::of(&option.tokens);
            if option.tokens.to_string() != "atom" {
                diagnostics
                    .error(at, format!("`logic` has no option `{}`; {REMEDY}", option.tokens));
            } else if std::mem::replace(&mut is_atom, true) {
                diagnostics.error(at, "`atom` is repeated; remove this one");
            }
        }
    }
    is_atom
}

/// Takes out and reports each `#[logic]` on something that cannot have one.
pub fn refuse_logic(attributes: &mut Vec<Attribute>, place: &str, diagnostics: &mut Diagnostics) {
    for attribute in attributes.extract_if(.., |attribute| attribute.after("logic").is_some()) {
        let message = format!(
            "`logic` does not apply to {place}; `#[logic(atom)]` belongs on a type that derives `Logic`, or on a field"
        );
        diagnostics.error(attribute.inside(), message);
    }
}
