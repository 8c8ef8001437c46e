//! Reads the types that variables and fields are declared with.

use super::generics::Generics;
use super::{Cursor, Mistake};
use crate::extent::Extent;
use crate::name;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The words that start an `impl Trait` or a function pointer.
const FUNCTION_WORDS: [&str; 5] = ["impl", "fn", "unsafe", "extern", "for"];

/// A type out of the invisible groups that `macro_rules!` has put round it.
pub fn opened(written: &TokenStream) -> Cursor {
    let input = Cursor::of(written);
    match input.group_at(0, Delimiter::None) {
        Some(group) if input.peek_at(1).is_none() => opened(&group.stream()),
        _ => input,
    }
}

/// The type of a variable, as `Term` takes it.
pub fn term_type(written: &TokenStream) -> Result<TokenStream, Mistake> {
    if let Ok(Some(applied)) = Applied::parse(opened(written))
        && let Some(inner) = applied.sole_argument_of(&["Term"])
    {
        let inner = inner.to_string().replace(' ', "");
        return Err((
            Extent::of(written),
            format!("write the plain type `{inner}`; a logic variable is a `Term` already"),
        ));
    }
    without_pointers(written)
}

/// Whether a parameter of this type is an ordinary Rust value: a reference, an `impl Trait`, a
/// function pointer, or a type parameter that is bound to be callable.
pub fn is_plain(written: &TokenStream, generics: &Generics) -> bool {
    let mut input = opened(written);
    if input.peek_at(1).is_some() {
        return input.has("&") || input.has_any_word(&FUNCTION_WORDS);
    }
    input.eat_ident().is_some_and(|name| is_callable(&name, generics))
}

pub fn is_callable(parameter: &Ident, generics: &Generics) -> bool {
    generics.has_bound(parameter, &["Fn", "Relation", "Goal"])
}

/// Whether a parameter of this type is called through the trait `Relation`.
pub fn is_relation(written: &TokenStream, generics: &Generics) -> bool {
    written.clone().into_iter().any(|token| match token {
        TokenTree::Ident(name) => name == "Relation" || generics.has_bound(&name, &["Relation"]),
        TokenTree::Group(group) => {
            group.delimiter() == Delimiter::None && is_relation(&group.stream(), generics)
        }
        _ => false,
    })
}

/// The type without each `Box`, `Rc` and `Arc`, which terms see through.
pub fn without_pointers(written: &TokenStream) -> Result<TokenStream, Mistake> {
    let input = opened(written);
    let refusal = if input.has("&") {
        "a term owns its value, so it cannot borrow; use `String` for `&str` and `Vec<T>` for `&[T]`"
    } else if input.group_at(0, Delimiter::Bracket).is_some() {
        "a term cannot hold an array; use a `Vec` or a tuple"
    } else if input.has("*")
        || input.has("!")
        || input.has_word("dyn")
        || input.has_any_word(&FUNCTION_WORDS)
    {
        "a term cannot hold this kind of type; use a type that implements `Logic`"
    } else if let (Some(tuple), None) =
        (input.group_at(0, Delimiter::Parenthesis), input.peek_at(1))
    {
        let mut plain =
            Group::new(Delimiter::Parenthesis, each_without_pointers(Cursor::inside(tuple))?);
        plain.set_span(tuple.span());
        return Ok(plain.into_token_stream());
    } else {
        return match Applied::parse(input)? {
            Some(applied) if applied.name != "Atom" => applied.without_pointers(),
            _ => Ok(written.clone()),
        };
    };
    Err((Extent::of(written), refusal.to_owned()))
}

/// The same for a list with commas, which may also hold lifetimes and constants.
fn each_without_pointers(mut input: Cursor) -> Result<TokenStream, Mistake> {
    let mut plain = TokenStream::new();
    while !input.is_empty() {
        let is_type = !(input.has("'")
            || input.has("-")
            || input.has_any_word(&["true", "false"])
            || input.group_at(0, Delimiter::Brace).is_some()
            || matches!(input.peek(), Some(TokenTree::Literal(_))));
        let written = input.type_until(&[","]);
        if written.is_empty() {
            return Err(expected_type(&input));
        }
        plain.extend(if is_type { without_pointers(&written)? } else { written });
        input.advance().to_tokens(&mut plain);
    }
    Ok(plain)
}

fn expected_type(input: &Cursor) -> Mistake {
    (input.span().into(), "expected a type".to_owned())
}

/// A path that ends in `Name<arguments>`.
struct Applied {
    name: Ident,
    /// Up to and with the `<`.
    opening: TokenStream,
    arguments: TokenStream,
    closing: TokenStream,
}

impl Applied {
    /// `None` for any other path, for `_` and for a macro.
    fn parse(mut input: Cursor) -> Result<Option<Applied>, Mistake> {
        if input.eat_angle_brackets().is_some() && !input.has("::") {
            return Err(expected_type(&input));
        }
        input.eat("::");
        loop {
            let (is_special, missing) = (
                input.has_any_word(&["_", "Self", "self", "super", "crate"]),
                expected_type(&input),
            );
            let name = input.eat_ident().filter(|name| is_special || !name::is_keyword(name));
            let name = name.ok_or(missing)?;
            if input.has("::") && input.has_at(2, "<") {
                input.eat("::");
            }
            let open = input.position;
            if let Some(arguments) = input.eat_angle_brackets()
                && input.is_empty()
            {
                let closing = input.tokens_since(input.position - 1);
                input.position = open + 1;
                return Ok(Some(Applied {
                    name,
                    opening: input.tokens_since(0),
                    arguments,
                    closing,
                }));
            }
            let is_macro = input.has("!")
                && matches!(input.peek_at(1), Some(TokenTree::Group(_)))
                && input.peek_at(2).is_none();
            if input.is_empty() || is_macro {
                return Ok(None);
            }
            if input.eat("::").is_none() {
                let message = match input.has("<") {
                    true => "this `<` has no closing `>`",
                    false => "expected `,`, since the type ends before this",
                };
                return Err((input.span().into(), message.to_owned()));
            }
        }
    }

    /// The `T` of `Wrapper<T>`, if the wrapper has one of these names.
    fn sole_argument_of(&self, wrappers: &[&str]) -> Option<TokenStream> {
        let mut arguments = Cursor::of(&self.arguments);
        let first = arguments.type_until(&[","]);
        arguments.eat(",");
        (name::is_among(&self.name, wrappers) && arguments.is_empty() && !first.is_empty())
            .then_some(first)
    }

    fn without_pointers(&self) -> Result<TokenStream, Mistake> {
        if let Some(inner) = self.sole_argument_of(&["Box", "Rc", "Arc"]) {
            return without_pointers(&inner);
        }
        let Applied { opening, arguments, closing, .. } = self;
        let arguments = each_without_pointers(Cursor::of(arguments))?;
        Ok(quote!(#opening #arguments #closing))
    }
}
