//! Parses the inputs of `defrel!` and `run!`.

use super::attributes::{Attribute, attributes, visibility};
use super::generics::Generics;
use super::types::signature_type;
use super::{Binder, Cursor, Goal, Mistake, Parser, check_type};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::{fragment, name};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

pub struct Signature {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub generics: Generics,
    /// The type of a function's result.
    pub result: Option<TokenStream>,
    /// Whether the relation, which is then in an `impl`, has `Self` in its signature or body.
    pub names_self: bool,
}

pub struct Parameter {
    pub binder: Binder,
    /// Whether it is an ordinary Rust value, and not a term.
    pub is_plain: bool,
}

pub struct Relation {
    pub signature: Signature,
    pub parameters: Vec<Parameter>,
    pub body: Goal,
    /// Each relation has its own, so that its errors stay inside it.
    pub parser: Parser,
}

pub struct Query {
    /// The most answers to give.
    pub count: Option<TokenStream>,
    pub capture: Option<Ident>,
    pub variables: Vec<Binder>,
    pub body: Goal,
}

/// The relations of a `defrel!`. What is too broken to be one is reported to `diagnostics`.
pub fn relations(input: TokenStream, diagnostics: &mut Diagnostics) -> Vec<Relation> {
    let mut input = Cursor::new(input, Span::call_site());
    if input.is_empty() {
        diagnostics.error(input.span(), "expected a relation, as in `fn name(x: Type) { goals }`");
    }
    let mut relations = Vec::new();
    while !input.is_empty() {
        let start = input.position;
        let body = skip_to_body(&mut input);
        let mut header = Cursor::of(&input.tokens_since(start));
        let mut parser = Parser::default();
        if body.is_some() {
            header.pop_last();
        }
        match parser.header(header, body.is_some()) {
            Ok((mut signature, parameters)) => {
                signature.names_self = names_self(input.tokens_since(start));
                let body = body.map_or(Goal::Error, |body| parser.block(Cursor::inside(&body)));
                relations.push(Relation { signature, parameters, body, parser });
            }
            Err((at, message)) => _ = diagnostics.error(at, message),
        }
    }
    relations
}

/// An `impl` in a block of Rust code has a `Self` of its own.
fn names_self(tokens: TokenStream) -> bool {
    for token in tokens {
        match token {
            TokenTree::Ident(name) if name == "impl" => return false,
            TokenTree::Ident(name) if name == "Self" => return true,
            TokenTree::Group(group) if names_self(group.stream()) => return true,
            _ => {}
        }
    }
    false
}

/// Moves past one item, and returns its body.
fn skip_to_body(input: &mut Cursor) -> Option<Group> {
    let mut depth = 0_usize;
    let mut has_fn = false;
    let mut may_be_constant = false;
    while !input.is_empty() {
        if !may_be_constant && let Some(body) = input.eat_group(Delimiter::Brace) {
            return Some(body);
        }
        may_be_constant = input.has("<") || (depth > 0 && input.has_any(&[",", "="]));
        let starts_item =
            input.has_word("fn") && matches!(input.peek_at(1), Some(TokenTree::Ident(_)));
        if input.eat(";").is_some() || (starts_item && std::mem::replace(&mut has_fn, true)) {
            break;
        }
        if input.eat("->").is_none() {
            depth = (depth + usize::from(input.has("<"))).saturating_sub(input.has(">").into());
            input.advance();
        }
    }
    None
}

impl Parser {
    fn header(
        &mut self,
        mut input: Cursor,
        has_body: bool,
    ) -> Result<(Signature, Vec<Parameter>), Mistake> {
        let attributes = attributes(&mut input);
        let visibility = visibility(&mut input);
        let has_keyword = input.eat_word("fn").is_some();
        let at = input.span();
        let name = input.eat_ident().filter(|name| !name::is_keyword(name));
        if !has_keyword {
            let message =
                "expected `fn`; `defrel!` holds relations, as in `fn name(x: Type) { goals }`";
            if name.is_none() || input.group_at(0, Delimiter::Parenthesis).is_none() {
                return Err((at.into(), message.to_owned()));
            }
            self.diagnostics.error(at, message);
        }
        let Some(name) = name else {
            return Err((
                at.into(),
                "expected the name of the relation, which cannot be a keyword".to_owned(),
            ));
        };
        let mut generics = Generics::parse(&mut input)?;
        let Some(parameters) = input.eat_group(Delimiter::Parenthesis) else {
            return Err((
                name.span().into(),
                format!("expected the parameters of `{name}` in parentheses"),
            ));
        };
        let mut result = None;
        if let Some(arrow) = input.eat("->") {
            let written = input.type_until(&["where", ":-", ";"]);
            if written.is_empty() {
                return Err((arrow, "expected the type of the result after `->`".to_owned()));
            }
            result = Some(self.type_or_error(signature_type(&written)));
        }
        generics.parse_where_clause(&mut input)?;
        let parameters = self.parameters(Cursor::inside(&parameters), &generics);
        self.end_of_header(input, &name, has_body);
        Ok((
            Signature { attributes, visibility, name, generics, result, names_self: false },
            parameters,
        ))
    }

    fn end_of_header(&mut self, mut rest: Cursor, name: &Ident, has_body: bool) {
        if let Some(neck) = rest.eat(":-") {
            self.diagnostics.error(
                neck,
                "`:-` is not needed; put the goals of a rule in braces, with `;` between them",
            );
        } else if !has_body {
            self.diagnostics.error(
                name.span(),
                format!("`{name}` needs a body in braces; `{{}}` always holds"),
            );
        } else if !rest.is_empty() {
            self.diagnostics.error(rest.span(), "expected the body of the relation, in braces");
        }
    }

    fn parameters(&mut self, mut input: Cursor, generics: &Generics) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        while !input.is_empty() {
            let errors = self.diagnostics.count();
            let start = input.position;
            let parameter = self.name_and_type(&mut input);
            let is_plain = matches!(&parameter, Ok((_, Some(written))) if super::types::is_plain(written, generics));
            let parameter = parameter.map(|(name, written)| Binder {
                name,
                declared_type: written.map(|written| {
                    let checked = if is_plain {
                        check_type(&written).map(|()| written)
                    } else {
                        signature_type(&written)
                    };
                    self.type_or_error(checked)
                }),
            });
            if parameter.is_err() {
                input.skip_until(",");
            } else if let Some(semicolon) = input.eat(";") {
                self.diagnostics.error(semicolon, "parameters are separated by `,`");
            } else if input.has_declaration() {
                self.diagnostics.error(input.span(), "expected `,` before this parameter");
            } else if !input.is_empty() && !input.has(",") {
                self.diagnostics.error(
                    input.span(),
                    "expected `:` and a type; take a parameter apart with `matche!` or `==`",
                );
                input.skip_until(",");
            }
            let unnamed = || Binder {
                name: Ident::new("_", input.extent_since(start).first),
                declared_type: None,
            };
            let mut parameter = parameter.unwrap_or_else(|_| unnamed());
            if parameter.declared_type.is_none() {
                if self.diagnostics.count() == errors {
                    let name = &parameter.name;
                    self.diagnostics.error(
                        name.span(),
                        format!("the parameter `{name}` needs a type, as in `{name}: Vec<i32>`"),
                    );
                }
                parameter.declared_type = Some(self.diagnostics.latest_in_place());
            }
            input.eat(",");
            parameters.push(Parameter { binder: parameter, is_plain });
        }
        parameters
    }

    pub fn query(&mut self, mut input: Cursor) -> Query {
        const EXAMPLE: &str = "run!(|x, y| goal)";
        let mut count = None;
        if !input.has("|") && !input.has_word("move") {
            input.skip_until(",");
            count = Some(fragment::regrouped(input.tokens_since(0)));
            if input.eat(",").is_none() {
                count = None;
                input.position = 0;
            }
        }
        if let Some(star) = count.take_if(|count| ["*", ""].contains(&count.to_string().as_str())) {
            self.diagnostics.error(
                Extent::of(&star),
                format!("leave the count out to get every answer, as in `{EXAMPLE}`"),
            );
        }
        let capture = input.eat_word("move");
        match self.binders(&mut input, EXAMPLE) {
            Ok(variables) => Query { count, capture, variables, body: self.only_goal(&mut input) },
            Err(_) => Query { count: None, capture, variables: Vec::new(), body: Goal::Error },
        }
    }
}
