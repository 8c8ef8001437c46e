//! Reads and checks the type that `#[derive(Logic)]` is on.

use super::serde::SerdeOptions;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::name;
use crate::syntax::attributes::{attributes, visibility};
use crate::syntax::generics::{Generic, Generics, Kind};
use crate::syntax::options::{is_atom, refuse_logic};
use crate::syntax::{Cursor, check_type, types};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

pub struct Model {
    pub name: Ident,
    pub generics: Generics,
    pub is_struct: bool,
    /// Whether the type has no parts as a term.
    pub is_atom: bool,
    pub variants: Vec<Variant>,
    pub serde: SerdeOptions,
}

/// An enum's variant, or a struct.
pub struct Variant {
    pub name: Ident,
    /// How a pattern names it: `Self::App`, or `Self`.
    pub path: TokenStream,
    /// How an answer shows it.
    pub printed: String,
    pub style: TokenStream,
    pub fields: Vec<Field>,
    pub serde: SerdeOptions,
}

pub struct Field {
    /// `None` in a tuple.
    pub name: Option<Ident>,
    /// Its name or its position, as a pattern has it.
    pub member: TokenStream,
    pub declared: TokenStream,
    /// The declared type without its pointers.
    pub plain: TokenStream,
    pub is_atom: bool,
    pub serde: SerdeOptions,
}

/// `None` if `input` is not well-formed, which rustc has reported.
pub fn read(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<Model> {
    let input = &mut Cursor::new(input, Span::call_site());
    let own_attributes = attributes(input);
    let is_atom = is_atom(&own_attributes, diagnostics);
    visibility(input);
    let keyword = input.eat_ident()?;
    let name = input.eat_ident()?;
    let mut generics = Generics::parse(input).ok()?;
    let body = match (input.eat_group(Delimiter::Parenthesis), input.pop_last()?) {
        (None, TokenTree::Group(braces)) => Some(braces),
        (tuple, _) => tuple,
    };
    generics.parse_where_clause(input).ok()?;
    for parameter in &mut generics.parameters {
        remove_logic(parameter, diagnostics);
    }
    let type_name = name::text(&name);
    let variants = if keyword == "enum" {
        variants(&mut Cursor::inside(&body?), &type_name, diagnostics)?
    } else if keyword == "struct" || is_atom {
        vec![variant(name.clone(), quote!(Self), type_name, body, diagnostics)?]
    } else {
        diagnostics.error(
            keyword.span(),
            "`Logic` cannot be derived for a union, whose variant is not known; use an enum",
        );
        Vec::new()
    };
    let serde = SerdeOptions::read(&own_attributes);
    let is_struct = keyword == "struct";
    let mut model = Model { name, generics, is_struct, is_atom, variants, serde };
    if is_atom {
        return Some(model);
    }
    let fields = model.variants.iter_mut().flat_map(|variant| &mut variant.fields);
    for field in fields {
        check_type(&field.declared).ok()?;
        match types::without_pointers(&field.declared) {
            _ if field.is_atom => {}
            Ok(plain) => field.plain = plain,
            Err((at, message)) => _ = diagnostics.error(at, message),
        }
    }
    if let Some(first) = model.generics.parameters.first()
        && first.kind == Kind::Lifetime
        && !diagnostics.has_errors()
    {
        diagnostics.error(
            Extent::of(&first.argument),
            "a logic type owns its values, so it cannot have a lifetime",
        );
    }
    Some(model)
}

/// A parameter's attributes are repeated on the impls, where rustc would not know this one.
fn remove_logic(parameter: &mut Generic, diagnostics: &mut Diagnostics) {
    let prefix = &mut Cursor::of(&parameter.prefix);
    let mut kept = attributes(prefix);
    refuse_logic(&mut kept, &format!("the parameter `{}`", parameter.name), diagnostics);
    let (keyword, _) = prefix.take_rest();
    parameter.prefix = quote!(#(#kept)* #keyword);
}

fn variants(
    input: &mut Cursor,
    type_name: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Variant>> {
    let mut variants = Vec::new();
    while !input.is_empty() {
        let attributes = attributes(input);
        let name = input.eat_ident()?;
        if is_atom(&attributes, diagnostics) {
            diagnostics.error(
                name.span(),
                "`#[logic(atom)]` belongs on a type or on a field, not on a variant",
            );
        }
        let body =
            input.eat_group(Delimiter::Parenthesis).or_else(|| input.eat_group(Delimiter::Brace));
        let path = quote!(Self::#name);
        let printed = format!("{type_name}::{}", name::text(&name));
        let serde = SerdeOptions::read(&attributes);
        variants.push(Variant { serde, ..variant(name, path, printed, body, diagnostics)? });
        skip_discriminant(input);
    }
    Some(variants)
}

/// Moves past the next comma. In an expression, `<` opens brackets only where an operand may start.
fn skip_discriminant(input: &mut Cursor) {
    let mut follows_operand = false;
    while !input.is_empty() && input.eat(",").is_none() {
        if input.eat_word("as").is_some() {
            while input.eat_ident().is_some() && input.eat("::").is_some() {}
            input.eat_angle_brackets();
        } else if follows_operand && input.eat("<<").is_some() {
            follows_operand = false;
        } else if !follows_operand && input.eat_angle_brackets().is_some() {
            follows_operand = true;
        } else {
            follows_operand = !input.has_any_word(&["if", "match"])
                && !matches!(input.peek(), Some(TokenTree::Punct(_)));
            input.advance();
        }
    }
}

fn variant(
    name: Ident,
    path: TokenStream,
    printed: String,
    body: Option<Group>,
    diagnostics: &mut Diagnostics,
) -> Option<Variant> {
    let serde = SerdeOptions::default();
    let mut variant =
        Variant { name, path, printed, style: quote!(Unit), fields: Vec::new(), serde };
    let Some(body) = body else { return Some(variant) };
    let input = &mut Cursor::inside(&body);
    let has_names = body.delimiter() == Delimiter::Brace;
    variant.style = if has_names { quote!(Named) } else { quote!(Tuple) };
    while !input.is_empty() {
        let attributes = attributes(input);
        let is_atom = is_atom(&attributes, diagnostics);
        visibility(input);
        let (name, member) = if has_names {
            let name = input.eat_ident()?;
            let _colon = input.eat(":")?;
            (Some(name.clone()), name.into_token_stream())
        } else {
            (None, Literal::usize_unsuffixed(variant.fields.len()).into_token_stream())
        };
        let declared = input.type_until(&[","]);
        input.eat(",");
        let plain = declared.clone();
        let serde = SerdeOptions::read(&attributes);
        variant.fields.push(Field { name, member, declared, plain, is_atom, serde });
    }
    Some(variant)
}
