//! Checks our own attributes: `#[tabled]`, `#[lazy]` and `#[logic]`.

use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::fragment;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Meta, Token};

/// What stands between the parentheses of `name(…)`. `None` if that is not a list of options.
pub fn options(meta: &Meta) -> Option<Vec<Meta>> {
    match meta {
        Meta::Path(_) => Some(Vec::new()),
        Meta::List(list) => {
            let options = Punctuated::<Meta, Token![,]>::parse_terminated;
            Some(
                options
                    .parse2(fragment::opened(list.tokens.clone()))
                    .ok()?
                    .into_iter()
                    .collect_vec(),
            )
        }
        Meta::NameValue(_) => None,
    }
}

/// What follows an attribute's name.
fn after_name(meta: &Meta) -> TokenStream {
    match meta {
        Meta::Path(_) => TokenStream::new(),
        Meta::List(list) => list.tokens.clone(),
        Meta::NameValue(syn::MetaNameValue { eq_token, value, .. }) => quote!(#eq_token #value),
    }
}

/// Takes out `#[name]`, which has no options, and returns where it stood.
pub fn take_flag(
    attributes: &mut Vec<Attribute>,
    name: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Extent> {
    let mut first = None;
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident(name)) {
        let remedy = format!("write `#[{name}]` alone");
        match options(&attribute.meta).as_deref() {
            Some([option, ..]) => {
                let message =
                    format!("`{name}` has no option `{}`; {remedy}", option.to_token_stream());
                diagnostics.error(Extent::of(option), message);
            }
            None => {
                let value = after_name(&attribute.meta);
                diagnostics.error(
                    Extent::of(&value),
                    format!("`{name}` does not take `{value}`; {remedy}"),
                );
            }
            Some([]) if first.is_some() => {
                diagnostics.error(
                    Extent::of(&attribute.meta),
                    format!("`{name}` is repeated; remove this one"),
                );
            }
            Some([]) => {}
        }
        first = first.or(Some(Extent::of(&attribute)));
    }
    first
}

/// What `#[tabled]` asks for.
#[derive(Clone)]
pub enum Table {
    Every,
    Lazy,
    /// `min` or `max`.
    Extreme(Ident),
    Joined(Expr),
}

impl Table {
    fn of(option: &Meta) -> Result<Table, String> {
        const OPTIONS: &str = "the options are `min`, `max`, `join = function` and `lazy`";
        let written = option.to_token_stream();
        let name = option.path().get_ident();
        match (name.map(Ident::to_string).as_deref(), option, name) {
            (Some("lazy"), Meta::Path(_), _) => Ok(Table::Lazy),
            (Some("min" | "max"), Meta::Path(_), Some(name)) => Ok(Table::Extreme(name.clone())),
            (Some("join"), Meta::NameValue(join), _) => Ok(Table::Joined(join.value.clone())),
            (Some("join"), ..) => {
                Err("`join` needs a function of two results; write `join = function`".into())
            }
            (Some(name @ ("lazy" | "min" | "max")), ..) => {
                Err(format!("`{name}` takes no value; write `#[tabled({name})]`"))
            }
            _ => Err(format!("`tabled` has no option `{written}`; {OPTIONS}")),
        }
    }
}

/// Takes out `#[tabled]`. Only a relation that `is_function` has a result to keep the best of.
pub fn take_table(
    attributes: &mut Vec<Attribute>,
    name: &Ident,
    is_function: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Table> {
    let mut table = None;
    for Attribute { meta, .. } in attributes.extract_if(.., |each| each.path().is_ident("tabled")) {
        if table.replace(Table::Every).is_some() {
            diagnostics.error(Extent::of(&meta), "`tabled` is repeated; remove this one");
            continue;
        }
        let Some(options) = options(&meta) else {
            let value = after_name(&meta);
            let message = format!(
                "`tabled` does not take `{value}`; write `#[tabled]`, or an option as in `#[tabled(min)]`"
            );
            diagnostics.error(Extent::of(&value), message);
            continue;
        };
        for (place, option) in options.iter().enumerate() {
            let written = option.path().to_token_stream();
            let message = match Table::of(option) {
                Err(message) => message,
                Ok(_) if place > 0 => {
                    let first = options[0].path().to_token_stream();
                    format!("a table cannot be both `{first}` and `{written}`; keep one")
                }
                Ok(Table::Extreme(_) | Table::Joined(_)) if !is_function => {
                    format!(
                        "`{written}` applies to a function's result; give `{name}` one with `-> Type`"
                    )
                }
                Ok(chosen) => {
                    table = Some(chosen);
                    continue;
                }
            };
            diagnostics.error(Extent::of(option), message);
        }
    }
    table
}

/// Where each option of `#[logic(…)]` is written.
#[derive(Default)]
pub struct LogicOptions {
    pub atom: Option<Extent>,
    pub number: Option<Extent>,
    pub skip: Option<Extent>,
    /// What follows `skip =`.
    pub skipped_value: Option<Expr>,
}

pub fn logic_options(attributes: &[Attribute], diagnostics: &mut Diagnostics) -> LogicOptions {
    const REMEDY: &str = "write `#[logic(atom)]`, `#[logic(number)]` or `#[logic(skip)]`";
    let mut found = LogicOptions::default();
    for Attribute { meta, .. } in attributes.iter().filter(|each| each.path().is_ident("logic")) {
        let Some(options) = options(meta) else {
            let value = after_name(meta);
            let message = format!("`logic` does not take `{value}`; {REMEDY}");
            diagnostics.error(Extent::of(&value), message);
            continue;
        };
        if options.is_empty() {
            diagnostics.error(Extent::of(meta), format!("`logic` needs an option; {REMEDY}"));
        }
        for option in options {
            let at = Extent::of(&option);
            let written = option.to_token_stream();
            let place = match &option {
                Meta::Path(path) if path.is_ident("atom") => &mut found.atom,
                Meta::Path(path) if path.is_ident("number") => &mut found.number,
                Meta::Path(path) if path.is_ident("skip") => &mut found.skip,
                Meta::NameValue(given) if given.path.is_ident("skip") => {
                    found.skipped_value = Some(given.value.clone());
                    &mut found.skip
                }
                _ => {
                    diagnostics.error(at, format!("`logic` has no option `{written}`; {REMEDY}"));
                    continue;
                }
            };
            if place.replace(at).is_some() {
                diagnostics.error(at, format!("`{written}` is repeated; remove this one"));
            }
        }
    }
    found
}

/// The options of a field or a variant.
pub fn part_options(attributes: &[Attribute], diagnostics: &mut Diagnostics) -> LogicOptions {
    let options = logic_options(attributes, diagnostics);
    if let Some(at) = options.number {
        diagnostics.error(
            at,
            "`number` belongs on a whole struct, as in `#[logic(number)] struct Minutes(u32);`",
        );
    }
    options
}

/// Takes out and reports each `#[logic]` on something that cannot have one.
pub fn refuse_logic(attributes: &mut Vec<Attribute>, place: &str, diagnostics: &mut Diagnostics) {
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("logic")) {
        let message = format!(
            "`logic` does not apply to {place}; `#[logic(atom)]` belongs on a type that derives `Logic`, or on a field"
        );
        diagnostics.error(Extent::of(&attribute.meta), message);
    }
}

/// The attributes of a generic parameter.
pub fn attributes_of(parameter: &mut syn::GenericParam) -> &mut Vec<Attribute> {
    match parameter {
        syn::GenericParam::Lifetime(lifetime) => &mut lifetime.attrs,
        syn::GenericParam::Type(parameter) => &mut parameter.attrs,
        syn::GenericParam::Const(constant) => &mut constant.attrs,
    }
}
