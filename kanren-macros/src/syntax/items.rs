//! Parses the input of `defrel!`.

use super::configuration::MOST_CONDITIONS;
use super::options::{Table, refuse_logic, take_flag, take_table};
use super::parameters::{Parameter, Receiver};
use super::rust::parse_type;
use super::types::signature_type;
use super::{Cursor, Goal, Mistake, Parser, Tree};
use crate::collecting::CollectVec;
use crate::diagnostics::Diagnostics;
use crate::name;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use syn::{Attribute, Generics, Type, Visibility};

/// What the Rust function of a relation has in common with the relation, but for its parameters.
#[derive(Clone)]
pub struct Signature {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    /// `const` and `unsafe`.
    pub qualifiers: Vec<Ident>,
    pub name: Ident,
    pub generics: Generics,
    pub receiver: Option<Receiver>,
    /// Whether the relation, which is then in an `impl`, has `Self` in its signature or body.
    pub names_self: bool,
    pub table: Option<Table>,
    pub is_lazy: bool,
}

/// All of a relation but its body.
#[derive(Clone)]
pub struct Header {
    pub signature: Signature,
    pub parameters: Vec<Parameter>,
    /// The type of a function's result.
    pub result: Option<Type>,
}

pub struct Relation {
    pub header: Header,
    pub body: Goal,
}

/// The relations of a `defrel!`, each with its own errors, so that those stay inside it. What is
/// too broken to be a relation is reported to `diagnostics`.
pub fn relations(
    input: TokenStream,
    diagnostics: &mut Diagnostics,
) -> Vec<(Tree<Relation>, Diagnostics)> {
    let mut input = Cursor::new(input, Span::call_site());
    if input.is_empty() {
        diagnostics.error(input.span(), "expected a relation, as in `fn name(x: Type) { goals }`");
    }
    let mut relations = Vec::new();
    while !input.is_empty() {
        match relation(&mut input) {
            Ok(configurations) => relations.extend(configurations),
            Err(mistake) => _ = diagnostics.error(mistake.at, mistake.message),
        }
    }
    relations
}

/// One item, in each of its configurations.
fn relation(input: &mut Cursor) -> Result<Vec<(Tree<Relation>, Diagnostics)>, Mistake> {
    while input.open_fragment() {}
    let start = input.position;
    let body = skip_to_body(input);
    let mut written = Cursor::of(&input.tokens_since(start));
    if body.is_some() {
        written.pop_last();
    }
    let mut parser = Parser::default();
    let mut header = parser.header(written, body.is_some())?;
    header.signature.names_self = names_self(input.tokens_since(start));
    let mut body = body.as_ref().map(Cursor::inside);
    header.signature.attributes.extend(body.iter_mut().flat_map(Cursor::inner_attributes));
    let name = header.signature.name.clone();
    let configurations = header.configurations().ok_or_else(|| {
        let message = format!(
            "`{name}` has more than {MOST_CONDITIONS} conditions in its header; put a `#[cfg]` on each version of it"
        );
        Mistake::new(name.span(), message)
    })?;
    let complete = |mut header: Header| {
        let mut parser = Parser { diagnostics: parser.diagnostics.clone(), ..Parser::default() };
        let body = body.clone().map_or(Goal::Error, |body| parser.block(body));
        header.take_modifiers(&mut parser.diagnostics);
        parser.finish(Relation { header, body })
    };
    Ok(configurations.into_iter().map(complete).collect_vec())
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

/// Moves past one item, however broken, and returns its body.
pub(super) fn skip_to_body(input: &mut Cursor) -> Option<Group> {
    let mut depth = 0_usize;
    let mut has_fn = false;
    let mut may_be_in_type = false;
    while !input.is_empty() {
        if !may_be_in_type && let Some(body) = input.eat_group(Delimiter::Brace) {
            return Some(body);
        }
        may_be_in_type = input.has("<")
            || (depth > 0 && input.has_any(&[",", "="]))
            || (input.has("!") && input.group_at(2, Delimiter::Brace).is_some());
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

impl Header {
    /// Takes `#[tabled]` and `#[lazy]` off, and gives the function its parameters' lint levels.
    fn take_modifiers(&mut self, diagnostics: &mut Diagnostics) {
        let Signature { attributes, name, table, is_lazy, .. } = &mut self.signature;
        *table = take_table(attributes, name, self.result.is_some(), diagnostics);
        let lazy = take_flag(attributes, "lazy", diagnostics);
        *is_lazy = lazy.is_some() && self.result.is_some();
        refuse_logic(attributes, "a relation", diagnostics);
        if let Some(at) = lazy.filter(|_| self.result.is_none()) {
            let message =
                format!("only a function can be lazy; give `{name}` a result with `-> Type`");
            diagnostics.error(at, message);
        }
        let is_by_value = |each: &&Parameter| each.plain.is_some_and(|plain| !plain.is_reference);
        if table.is_some()
            && let Some(Parameter { binder, .. }) = self.parameters.iter().find(is_by_value)
        {
            let message = format!(
                "a table cannot tell one `{}` from another; take it by reference, or remove `#[tabled]`",
                binder.name
            );
            diagnostics.error(binder.name.span(), message);
        }
        for parameter in &mut self.parameters {
            parameter.give_attributes(&mut self.signature, diagnostics);
        }
    }
}

impl Parser {
    pub(super) fn header(&mut self, mut input: Cursor, has_body: bool) -> Result<Header, Mistake> {
        let attributes = input.attributes()?;
        let visibility = input.visibility()?;
        let qualifiers = self.qualifiers(&mut input);
        let name = self.relation_name(&mut input)?;
        let mut generics = input.generics()?;
        let Some(parameters) = input.eat_group(Delimiter::Parenthesis) else {
            let message = format!("expected the parameters of `{name}` in parentheses");
            return Err(Mistake::new(name.span(), message));
        };
        let mut result = None;
        if let Some(arrow) = input.eat("->") {
            let written = input.tokens_until(&["where", ":-", ";"]);
            if written.is_empty() {
                return Err(Mistake::new(arrow, "expected the type of the result after `->`"));
            }
            result = Some(self.type_or_error(parse_type(&written).and_then(signature_type)));
        }
        input.where_clause(&mut generics)?;
        let mut parameters = Cursor::inside(&parameters);
        let receiver = self.receiver(&mut parameters);
        let parameters = self.parameters(parameters, &generics);
        self.end_of_header(input, &name, has_body);
        let signature = Signature {
            attributes,
            visibility,
            qualifiers,
            name,
            generics,
            receiver,
            names_self: false,
            table: None,
            is_lazy: false,
        };
        Ok(Header { signature, parameters, result })
    }

    fn qualifiers(&mut self, input: &mut Cursor) -> Vec<Ident> {
        let mut qualifiers = Vec::new();
        while input.has_any_word(&["const", "unsafe", "async", "extern"])
            && let Some(word) = input.eat_ident()
        {
            if word == "const" || word == "unsafe" {
                qualifiers.push(word);
            } else {
                input.eat_string();
                self.diagnostics
                    .error(word.span(), format!("a relation cannot be `{word}`; remove this"));
            }
        }
        qualifiers
    }

    /// `fn name`
    fn relation_name(&mut self, input: &mut Cursor) -> Result<Ident, Mistake> {
        let has_keyword = input.eat_word("fn").is_some();
        let at = input.span();
        let name = input.eat_ident().filter(|name| !name::is_keyword(name));
        if !has_keyword {
            let message =
                "expected `fn`; `defrel!` holds relations, as in `fn name(x: Type) { goals }`";
            if name.is_none() || input.group_at(0, Delimiter::Parenthesis).is_none() {
                return Err(Mistake::new(at, message));
            }
            self.diagnostics.error(at, message);
        }
        name.ok_or_else(|| {
            Mistake::new(at, "expected the name of the relation, which cannot be a keyword")
        })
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
}
