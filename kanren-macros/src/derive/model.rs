//! Reads and checks the type that `#[derive(Logic)]` is on.

use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::name;
use crate::syntax::attributes::{attributes, visibility};
use crate::syntax::generics::{Generics, Kind};
use crate::syntax::{Cursor, check_type, types};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

pub struct Model {
    pub name: Ident,
    pub generics: Generics,
    pub is_struct: bool,
    /// `None` if the type has no parts as a term.
    pub variants: Option<Vec<Variant>>,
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
}

/// `None` if `input` is not well-formed, which rustc has reported.
pub fn read(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<Model> {
    let input = &mut Cursor::new(input, Span::call_site());
    let is_atom = is_atom(input, diagnostics);
    visibility(input);
    let (keyword, name) = (input.eat_ident()?, input.eat_ident()?);
    let mut generics = Generics::parse(input).ok()?;
    let body = match (input.eat_group(Delimiter::Parenthesis), input.pop_last()?) {
        (None, TokenTree::Group(braces)) => Some(braces),
        (tuple, _) => tuple,
    };
    generics.parse_where_clause(input).ok()?;
    let mut model = Model { name, generics, is_struct: keyword == "struct", variants: None };
    if is_atom {
        return Some(model);
    }
    let type_name = name::text(&model.name);
    model.variants = Some(if model.is_struct {
        vec![variant(model.name.clone(), quote!(Self), type_name, body, diagnostics)?]
    } else if keyword == "enum" {
        variants(&mut Cursor::inside(&body?), &type_name, diagnostics)?
    } else {
        diagnostics.error(
            keyword.span(),
            "`Logic` cannot be derived for a union, whose variant is not known; use an enum",
        );
        Vec::new()
    });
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

fn variants(
    input: &mut Cursor,
    type_name: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Variant>> {
    let mut variants = Vec::new();
    while !input.is_empty() {
        let (is_atom, name) = (is_atom(input, diagnostics), input.eat_ident()?);
        if is_atom {
            diagnostics.error(
                name.span(),
                "`#[logic(atom)]` belongs on a type or on a field, not on a variant",
            );
        }
        let body =
            input.eat_group(Delimiter::Parenthesis).or_else(|| input.eat_group(Delimiter::Brace));
        let (path, printed) = (quote!(Self::#name), format!("{type_name}::{}", name::text(&name)));
        variants.push(variant(name, path, printed, body, diagnostics)?);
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
    let mut variant = Variant { name, path, printed, style: quote!(Unit), fields: Vec::new() };
    let Some(body) = body else { return Some(variant) };
    let (input, has_names) = (&mut Cursor::inside(&body), body.delimiter() == Delimiter::Brace);
    variant.style = if has_names { quote!(Named) } else { quote!(Tuple) };
    while !input.is_empty() {
        let is_atom = is_atom(input, diagnostics);
        visibility(input);
        let (name, member) = if has_names {
            let (name, _colon) = (input.eat_ident()?, input.eat(":")?);
            (Some(name.clone()), name.into_token_stream())
        } else {
            (None, Literal::usize_unsuffixed(variant.fields.len()).into_token_stream())
        };
        let declared = input.type_until(&[","]);
        input.eat(",");
        check_type(&declared).ok()?;
        let mut plain = declared.clone();
        if !is_atom {
            match types::without_pointers(&declared) {
                Ok(without) => plain = without,
                Err((at, message)) => _ = diagnostics.error(at, message),
            }
        }
        variant.fields.push(Field { name, member, declared, plain, is_atom });
    }
    Some(variant)
}

/// Moves past some attributes, and returns whether `#[logic(atom)]` is among them.
fn is_atom(input: &mut Cursor, diagnostics: &mut Diagnostics) -> bool {
    let mut is_atom = false;
    for attribute in &attributes(input) {
        let Some(mut arguments) = attribute.after("logic") else { continue };
        match arguments.eat_group(Delimiter::Parenthesis) {
            Some(options) if options.stream().to_string() == "atom" => is_atom = true,
            _ => {
                diagnostics
                    .error(attribute.inside(), "unknown option; the only one is `#[logic(atom)]`");
            }
        }
    }
    is_atom
}
