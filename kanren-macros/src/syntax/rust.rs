//! Hands Rust's own grammar to syn, and words its complaints for the users of this language.

use super::{Cursor, Mistake};
use crate::extent::Extent;
use crate::verbatim::{self, Restore};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, GenericParam, Generics, Type, Visibility, WherePredicate};

impl Cursor {
    /// Moves past what `parser` reads, which must end before the token at `end`.
    fn parse_before<T: Restore>(
        &mut self,
        end: usize,
        parser: fn(ParseStream<'_>) -> syn::Result<T>,
    ) -> syn::Result<T> {
        let tokens = self.tokens_before(end);
        // Without a token there, syn would blame the whole macro for what is missing at the end.
        let stop = quote_spanned!(self.span_at(end)=> ;);
        let prefix = |input: ParseStream<'_>| Ok((parser(input)?, input.parse::<TokenStream>()?));
        let shielded = verbatim::shielded(tokens).into_iter().chain(stop).collect();
        let (mut parsed, rest) = prefix.parse2(shielded)?;
        parsed.restore();
        self.position =
            (end + 1).saturating_sub(rest.into_iter().count()).clamp(self.position, end);
        Ok(parsed)
    }

    fn parse<T: Restore>(
        &mut self,
        parser: fn(ParseStream<'_>) -> syn::Result<T>,
    ) -> syn::Result<T> {
        self.parse_before(self.len(), parser)
    }

    pub fn attributes(&mut self) -> Result<Vec<Attribute>, Mistake> {
        if self.has("#") {
            self.parse(Attribute::parse_outer).map_err(mistake)
        } else {
            Ok(Vec::new())
        }
    }

    /// Those at the start of a body, as outer ones.
    pub fn inner_attributes(&mut self) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        while self.has("#")
            && let end = self.len().min(self.position + 3)
            && let Ok(inner) = self.parse_before(end, Attribute::parse_inner)
            && !inner.is_empty()
        {
            let outer = |inner| Attribute { style: syn::AttrStyle::Outer, ..inner };
            attributes.extend(inner.into_iter().map(outer));
        }
        attributes
    }

    pub fn visibility(&mut self) -> Result<Visibility, Mistake> {
        self.parse(Visibility::parse).map_err(mistake)
    }

    /// `<…>`, if that comes next. The parameters are read one by one, to say what each lacks.
    pub fn generics(&mut self) -> Result<Generics, Mistake> {
        let mut generics = Generics::default();
        if self.eat("<").is_none() {
            return Ok(generics);
        }
        while self.eat(">").is_none() {
            generics.params.push(self.generic_parameter()?);
            if self.eat(",").is_none() && !self.has(">") {
                return Err(Mistake::new(
                    self.span(),
                    "expected `,` or `>` after a generic parameter",
                ));
            }
        }
        Ok(generics)
    }

    fn generic_parameter(&mut self) -> Result<GenericParam, Mistake> {
        self.parse(GenericParam::parse).map_err(|error| match (self.peek(), self.peek_at(1)) {
            (_, Some(TokenTree::Ident(name))) if self.has_word("const") && !self.has_at(2, ":") => {
                Mistake::new(
                    name.span(),
                    format!("`{name}` needs a type, as in `const {name}: usize`"),
                )
            }
            (Some(TokenTree::Ident(_)), _) if self.has_word("const") || self.has_at(1, ":") => {
                mistake(error)
            }
            _ => Mistake::new(error.span(), "expected a generic parameter, such as `T`"),
        })
    }

    /// Adds `where …` to `generics`, if that comes next. The item's body must not follow.
    pub fn where_clause(&mut self, generics: &mut Generics) -> Result<(), Mistake> {
        const ENDS: [&str; 3] = [",", ";", ":-"];
        if self.eat_word("where").is_none() {
            return Ok(());
        }
        while !self.is_empty() && !self.has_any(&ENDS) {
            let written = self.tokens_until(&ENDS);
            let predicate =
                whole(&written, WherePredicate::parse).map_err(|mistake| {
                    match whole(&written, Type::parse) {
                        Ok(_) => {
                            Mistake::new(Extent::of(&written).last, "expected `:` and a bound")
                        }
                        Err(_) => mistake,
                    }
                })?;
            generics.make_where_clause().predicates.push(predicate);
            self.eat(",");
        }
        Ok(())
    }

    /// Moves past the type after `as`. In a goal, a `<` after that is likelier a comparison.
    pub fn skip_cast_type(&mut self) {
        let start = self.position;
        self.skip_until(";");
        let end = std::mem::replace(&mut self.position, start);
        let angle = (start..end).find(|index| self.has_at(index - start, "<"));
        let may_have_arguments = angle.is_none_or(|angle| {
            match angle.checked_sub(start + 1).and_then(|offset| self.peek_at(offset)) {
                Some(TokenTree::Ident(name)) => crate::name::is_capitalised(name),
                before => !matches!(before, Some(TokenTree::Group(_))),
            }
        });
        let mut skip = |end| self.parse_before(end, Type::without_plus).is_ok();
        if !((may_have_arguments && skip(end)) || skip(angle.unwrap_or(end))) {
            self.advance();
        }
    }
}

/// The type that is all of `written`.
pub fn parse_type(written: &TokenStream) -> Result<Type, Mistake> {
    whole(written, Type::parse)
}

fn whole<T: Restore>(
    written: &TokenStream,
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
) -> Result<T, Mistake> {
    let mut input = Cursor::of(written);
    let parsed = input.parse(parser).map_err(|error| match unclosed_angle_bracket(written) {
        Some(at) => Mistake::new(at, "this `<` has no closing `>`"),
        None => mistake(error),
    })?;
    if input.has(":") {
        Err(Mistake::new(input.span(), "write `::` between the parts of a path"))
    } else if !input.is_empty() {
        Err(Mistake::new(input.span(), "expected `,`, since the type ends before this"))
    } else {
        Ok(parsed)
    }
}

fn unclosed_angle_bracket(written: &TokenStream) -> Option<Span> {
    let mut input = Cursor::of(written);
    while !input.is_empty() {
        if !input.has("<") {
            input.advance();
        } else if input.eat_angle_brackets().is_none() {
            return Some(input.span());
        }
    }
    None
}

fn mistake(error: syn::Error) -> Mistake {
    let message = error.to_string();
    // syn lists all the tokens that can start a type.
    let is_for_type = message.contains("`dyn`");
    Mistake::new(error.span(), if is_for_type { "expected a type" } else { &message })
}
