//! Reads the types that variables and fields are declared with.

use super::generics::Generics;
use super::grammar::{FUNCTION_WORDS, check_type, eat_non_type};
use super::{Cursor, Mistake};
use crate::extent::Extent;
use crate::name;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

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
    check_type(written)?;
    if let Some(applied) = Applied::parse(opened(written))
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

/// The type of a term in a signature, where nothing is inferred.
pub fn signature_type(written: &TokenStream) -> Result<TokenStream, Mistake> {
    let plain = term_type(written)?;
    match placeholder(opened(written)) {
        Some(at) => Err((
            at.into(),
            "a signature needs the whole type; for any type, declare a parameter such as `<T>`"
                .to_owned(),
        )),
        None => Ok(plain),
    }
}

/// Whether the whole type is left to inference.
pub fn is_placeholder(written: &TokenStream) -> bool {
    let input = opened(written);
    match input.group_at(0, Delimiter::Parenthesis) {
        _ if input.peek_at(1).is_some() => false,
        Some(group) => is_placeholder(&group.stream()),
        None => input.has_word("_"),
    }
}

/// The first `_` that is no lifetime.
fn placeholder(mut input: Cursor) -> Option<Span> {
    while !input.is_empty() {
        if input.eat("'").is_none() && input.has_word("_") {
            return Some(input.span());
        }
        if let Some(tuple) = input.group_at(0, Delimiter::Parenthesis)
            && let Some(at) = placeholder(Cursor::inside(tuple))
        {
            return Some(at);
        }
        input.advance();
    }
    None
}

/// Whether a parameter of this type is an ordinary Rust value: a reference, an `impl Trait`, a
/// function pointer, or a type parameter that is bound to be callable.
pub fn is_plain(written: &TokenStream, generics: &Generics) -> bool {
    let mut input = opened(written);
    if input.peek_at(1).is_some() {
        return input.has("&") || input.has_word("impl") || input.has_any_word(&FUNCTION_WORDS);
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

/// A well-formed type without each `Box`, `Rc` and `Arc`, which terms see through.
pub fn without_pointers(written: &TokenStream) -> Result<TokenStream, Mistake> {
    let input = opened(written);
    let refusal = if input.has("&") {
        "a term owns its value, so it cannot borrow; use `String` for `&str` and `Vec<T>` for `&[T]`"
    } else if input.has_word("str") && input.peek_at(1).is_none() {
        "a term owns its text; use `String`, or `Symbol` for a name"
    } else if input.group_at(0, Delimiter::Bracket).is_some() {
        "a term cannot hold an array; use a `Vec` or a tuple"
    } else if input.has("*")
        || input.has("!")
        || input.has_any_word(&["impl", "dyn"])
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
        return match Applied::parse(input) {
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
        let written = input.type_until(&[","]);
        plain.extend(if eat_non_type(&mut Cursor::of(&written)) {
            written
        } else {
            without_pointers(&written)?
        });
        input.advance().to_tokens(&mut plain);
    }
    Ok(plain)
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
    fn parse(mut input: Cursor) -> Option<Applied> {
        let mut name = None;
        while !input.is_empty() {
            let open = input.position;
            match input.eat_angle_brackets() {
                Some(arguments) if input.is_empty() => {
                    let closing = input.tokens_since(input.position - 1);
                    input.position = open + 1;
                    return Some(Applied {
                        name: name?,
                        opening: input.tokens_since(0),
                        arguments,
                        closing,
                    });
                }
                Some(_) => {}
                None => {
                    if let Some(TokenTree::Ident(segment)) = input.advance() {
                        name = Some(segment);
                    }
                }
            }
        }
        None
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
