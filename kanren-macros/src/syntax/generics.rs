//! Parses generic parameters and `where` clauses. Their bounds stay as tokens, for rustc to read.

use super::attributes::attributes;
use super::grammar::{check_bounds, check_predicate, check_type, eat_binder};
use super::{Cursor, Mistake};
use crate::name;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Lifetime,
    Type,
    Const,
}

pub struct Generic {
    pub kind: Kind,
    pub name: Ident,
    /// As an argument: `'a`, `T` or `N`.
    pub argument: TokenStream,
    /// Its attributes, and `const`.
    pub prefix: TokenStream,
    /// What follows its colon, without any default.
    pub bounds: TokenStream,
}

#[derive(Default)]
pub struct Generics {
    pub parameters: Vec<Generic>,
    /// Those of the `where` clause.
    pub predicates: Vec<TokenStream>,
}

impl Generic {
    fn parse(input: &mut Cursor) -> Result<Generic, Mistake> {
        let start = input.position;
        attributes(input);
        let mut kind = if input.eat_word("const").is_some() { Kind::Const } else { Kind::Type };
        let prefix = input.tokens_since(start);
        let start = input.position;
        let at = input.span();
        if input.eat("'").is_some() {
            kind = Kind::Lifetime;
        }
        let Some(name) = input.eat_ident().filter(|name| !name::is_keyword(name)) else {
            return Err((at.into(), "expected a generic parameter, such as `T`".to_owned()));
        };
        let argument = input.tokens_since(start);
        let mut bounds = TokenStream::new();
        if input.eat(":").is_some() {
            bounds = input.type_until(&[",", ">", "="]);
        }
        match kind {
            Kind::Const if bounds.is_empty() => {
                return Err((
                    name.span().into(),
                    format!("`{name}` needs a type, as in `const {name}: usize`"),
                ));
            }
            Kind::Const => check_type(&bounds)?,
            _ => check_bounds(&bounds)?,
        }
        if input.eat("=").is_some() {
            input.type_until(&[",", ">"]);
        }
        Ok(Generic { kind, name, argument, prefix, bounds })
    }

    pub fn add_bound(&mut self, bound: &TokenStream) {
        let written = &self.bounds;
        self.bounds = if written.is_empty() { bound.clone() } else { quote!(#bound + #written) };
    }

    pub fn declaration(&self) -> TokenStream {
        let Generic { prefix, argument, bounds, .. } = self;
        if bounds.is_empty() {
            quote!(#prefix #argument)
        } else {
            quote!(#prefix #argument: #bounds)
        }
    }
}

impl Generics {
    /// `<…>`, if that comes next.
    pub fn parse(input: &mut Cursor) -> Result<Generics, Mistake> {
        let mut generics = Generics::default();
        if input.eat("<").is_some() {
            while input.eat(">").is_none() {
                generics.parameters.push(Generic::parse(input)?);
                if input.eat(",").is_none() && !input.has(">") {
                    let message = "expected `,` or `>` after a generic parameter";
                    return Err((input.span().into(), message.to_owned()));
                }
            }
        }
        Ok(generics)
    }

    /// `where …`, if that comes next. The item's body must not be in `input`.
    pub fn parse_where_clause(&mut self, input: &mut Cursor) -> Result<(), Mistake> {
        if input.eat_word("where").is_some() {
            const ENDS: [&str; 3] = [",", ";", ":-"];
            while !input.is_empty() && !input.has_any(&ENDS) {
                let predicate = input.type_until(&ENDS);
                check_predicate(&predicate)?;
                self.predicates.push(predicate);
                input.eat(",");
            }
        }
        Ok(())
    }

    /// The parameters with their bounds, each followed by a comma.
    pub fn declarations(&self) -> TokenStream {
        let mut declarations = TokenStream::new();
        for parameter in &self.parameters {
            let declaration = parameter.declaration();
            declarations.extend(quote!(#declaration,));
        }
        declarations
    }

    pub fn where_clause(&self) -> TokenStream {
        let predicates = &self.predicates;
        if predicates.is_empty() { TokenStream::new() } else { quote!(where #(#predicates),*) }
    }

    pub fn find(&self, kind: Kind, name: &str) -> Option<&Generic> {
        self.parameters.iter().find(|each| each.kind == kind && each.name == name)
    }

    /// Whether the type parameter `name` is bound by one of `traits`, under any path.
    pub fn has_bound(&self, name: &Ident, traits: &[&str]) -> bool {
        let name = name.to_string();
        let Some(parameter) = self.find(Kind::Type, &name) else { return false };
        let is_bound_apart = |predicate: &TokenStream| {
            let mut predicate = Cursor::of(predicate);
            eat_binder(&mut predicate);
            predicate.eat_word(&name).is_some()
                && !predicate.has("::")
                && predicate.eat(":").is_some()
                && names_any(predicate, traits)
        };
        names_any(Cursor::of(&parameter.bounds), traits)
            || self.predicates.iter().any(is_bound_apart)
    }
}

/// Whether one of `traits` is among `bounds`.
fn names_any(mut bounds: Cursor, traits: &[&str]) -> bool {
    while !bounds.is_empty() {
        let mut bound = Cursor::of(&bounds.type_until(&["+"]));
        bounds.advance();
        let is_named = match bound.peek() {
            Some(TokenTree::Group(group)) => names_any(Cursor::inside(group), traits),
            _ => {
                eat_binder(&mut bound);
                bound.type_until(traits);
                bound.advance().is_some() && (!bound.has("::") || bound.has_at(2, "<"))
            }
        };
        if is_named {
            return true;
        }
    }
    false
}
