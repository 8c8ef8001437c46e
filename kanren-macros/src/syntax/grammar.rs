//! Parses the input of `grammar!`. Terms and goals stay tokens, for `defrel!` to read.

use super::items::skip_to_body;
use super::{Cursor, Header, Mistake, Parser};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::name;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use syn::{Expr, ExprLit, Lit, LitStr, Meta};

pub struct Grammar {
    pub token: TokenStream,
    pub rules: Vec<Rule>,
}

pub struct Rule {
    /// Without `#[tabled]` and `#[expected]`.
    pub header: Header,
    /// Its parameters as they are written.
    pub parameters: TokenStream,
    pub is_tabled: bool,
    /// What an error calls its terminals.
    pub expected: Option<LitStr>,
    /// There are none after a mistake.
    pub alternatives: Vec<Sequence>,
}

pub struct Sequence {
    pub items: Vec<Item>,
    /// What follows `=>`.
    pub value: Option<TokenStream>,
    pub at: Extent,
}

pub struct Item {
    pub name: Option<Ident>,
    pub kind: Kind,
    pub at: Span,
}

pub enum Kind {
    Text(LitStr),
    /// The terms of some tokens in a row.
    Tokens(Vec<TokenStream>),
    /// The least and the greatest token.
    Range(TokenStream, TokenStream),
    Call {
        path: TokenStream,
        arguments: TokenStream,
    },
    /// `@`
    Position,
    Goal(Group),
    Choice(Vec<Sequence>),
    Optional(Box<Item>),
    Repeated {
        item: Box<Item>,
        needs_one: bool,
    },
}

pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let mut input = Cursor::new(input, Span::call_site());
    let mut report = |mistake: Mistake| _ = diagnostics.error(mistake.at, mistake.message);
    let token = token_type(&mut input).map_err(&mut report).ok()?;
    let reads_characters = token.to_string() == "char";
    let mut rules = Vec::new();
    while !input.is_empty() {
        let parsed = header(&mut input).map(|(mut rule, body)| {
            let parser = Alternatives { reads_characters };
            let alternatives = parser.choice(Cursor::inside(&body));
            let needs_value = rule.header.result.is_some();
            match alternatives.and_then(|all| check_values(&all, needs_value).map(|()| all)) {
                Ok(alternatives) => rule.alternatives = alternatives,
                Err(mistake) => report(mistake),
            }
            rules.push(rule);
        });
        parsed.unwrap_or_else(&mut report);
    }
    Some(Grammar { token, rules })
}

fn token_type(input: &mut Cursor) -> Result<TokenStream, Mistake> {
    let at = input.span();
    let has_start = input.eat_word("type").is_some()
        && input.eat_word("Token").is_some()
        && input.eat("=").is_some();
    let token = input.tokens_until(&[";", "fn"]);
    if has_start && !token.is_empty() && input.eat(";").is_some() {
        return Ok(token);
    }
    Err(Mistake::new(
        at,
        "a grammar starts with the type of its tokens, as in `type Token = char;`",
    ))
}

/// A rule without its alternatives, and its body.
fn header(input: &mut Cursor) -> Result<(Rule, Group), Mistake> {
    while input.open_fragment() {}
    let start = input.position;
    let body = skip_to_body(input);
    let shape = "expected a rule, as in `fn name() -> Type { alternatives }`";
    let body = body.ok_or_else(|| Mistake::new(input.extent_since(start), shape))?;
    let mut written = Cursor::of(&input.tokens_since(start));
    written.pop_last();
    let mut parser = Parser::default();
    let mut header = parser.header(written.clone(), true)?;
    if parser.diagnostics.has_errors() || header.signature.receiver.is_some() {
        return Err(Mistake::new(header.signature.name.span(), shape));
    }
    written.attributes()?;
    written.visibility()?;
    written.eat_word("fn");
    written.eat_ident();
    written.generics()?;
    let parameters =
        written.eat_group(Delimiter::Parenthesis).map(|it| it.stream()).unwrap_or_default();

    let attributes = &mut header.signature.attributes;
    let is_tabled =
        |it: &mut syn::Attribute| matches!(&it.meta, Meta::Path(it) if it.is_ident("tabled"));
    let is_tabled = attributes.extract_if(.., is_tabled).count() > 0;
    let expected = attributes.extract_if(.., |it| it.path().is_ident("expected")).last();
    if let Some(other) =
        attributes.iter().find(|it| ["tabled", "lazy"].iter().any(|name| it.path().is_ident(name)))
    {
        return Err(Mistake::new(Extent::of(other), "a rule takes only a plain `#[tabled]`"));
    }
    let expected = expected.map(|attribute| match &attribute.meta {
        Meta::NameValue(syn::MetaNameValue {
            value: Expr::Lit(ExprLit { lit: Lit::Str(text), .. }),
            ..
        }) => Ok(text.clone()),
        _ => Err(Mistake::new(
            Extent::of(&attribute),
            "write what is expected as in `#[expected = \"a digit\"]`",
        )),
    });
    let expected = expected.transpose()?;
    Ok((Rule { header, parameters, is_tabled, expected, alternatives: Vec::new() }, body))
}

struct Alternatives {
    /// If not, a text is one token.
    reads_characters: bool,
}

impl Alternatives {
    fn choice(&self, mut input: Cursor) -> Result<Vec<Sequence>, Mistake> {
        input.eat("|");
        let mut alternatives = vec![self.sequence(&mut input)?];
        while let Some(bar) = input.eat("|") {
            if input.is_empty() || input.has("|") {
                return Err(Mistake::new(
                    bar,
                    "expected an alternative after `|`; `()` is the empty one",
                ));
            }
            alternatives.push(self.sequence(&mut input)?);
        }
        Ok(alternatives)
    }

    fn sequence(&self, input: &mut Cursor) -> Result<Sequence, Mistake> {
        let start = input.position;
        let mut items = Vec::new();
        while !input.is_empty() && !input.has_any(&["|", "=>"]) {
            items.push(self.item(input)?);
        }
        let mut value = None;
        if let Some(arrow) = input.eat("=>") {
            let first = input.position;
            input.skip_until_any(&["|", ",", ";"]);
            if input.has_any(&[",", ";"]) {
                return Err(Mistake::new(input.span(), "put `|` between alternatives"));
            }
            let term = Some(input.tokens_since(first)).filter(|term| !term.is_empty());
            value = Some(term.ok_or_else(|| Mistake::new(arrow, "expected a value after `=>`"))?);
        }
        Ok(Sequence { items, value, at: input.extent_since(start) })
    }

    fn item(&self, input: &mut Cursor) -> Result<Item, Mistake> {
        let name = input.has_declaration().then(|| input.eat_ident()).flatten();
        if name.is_some() {
            input.eat(":");
        }
        let at = input.span();
        let mut kind = self.primary(input)?;
        while input.has_any(&["*", "+", "?"]) {
            let item = Box::new(Item { name: None, kind, at });
            kind = match input.advance().map(|mark| mark.to_string()).as_deref() {
                Some("?") => Kind::Optional(item),
                mark => Kind::Repeated { item, needs_one: mark == Some("+") },
            };
        }
        let item = Item { name: name.filter(|name| name != "_"), kind, at };
        check_item(&item, item.name.is_some())?;
        Ok(item)
    }

    fn primary(&self, input: &mut Cursor) -> Result<Kind, Mistake> {
        if let Some(goal) = input.eat_group(Delimiter::Brace) {
            return Ok(Kind::Goal(goal));
        } else if let Some(choice) = input.eat_group(Delimiter::Parenthesis) {
            return self.choice(Cursor::inside(&choice)).map(Kind::Choice);
        } else if let Some(tokens) = input.eat_group(Delimiter::Bracket) {
            return terms(Cursor::inside(&tokens)).map(Kind::Tokens);
        } else if input.eat("@").is_some() {
            return Ok(Kind::Position);
        } else if let Some(any) = input.eat_word("_") {
            return Ok(Kind::Tokens(vec![TokenTree::from(any).into()]));
        }
        let Some(TokenTree::Literal(literal)) = input.peek().cloned() else { return call(input) };
        input.advance();
        let first = TokenTree::from(literal.clone()).into();
        match Lit::new(literal) {
            Lit::Str(text) if self.reads_characters => Ok(Kind::Text(text)),
            _ if input.has("..") => match (input.eat("..="), input.advance()) {
                (Some(_), Some(last @ TokenTree::Literal(_))) => {
                    Ok(Kind::Range(first, last.into()))
                }
                _ => Err(Mistake::new(
                    Extent::of(&first),
                    "write a range of tokens as in `'a'..='z'`",
                )),
            },
            _ => Ok(Kind::Tokens(vec![first])),
        }
    }
}

fn terms(mut input: Cursor) -> Result<Vec<TokenStream>, Mistake> {
    let mut terms = Vec::new();
    while !input.is_empty() {
        if input.has_any(&["..", ","]) {
            return Err(Mistake::new(
                input.span(),
                "expected a token; for any number of them, write `_*`",
            ));
        }
        let start = input.position;
        input.skip_until(",");
        terms.push(input.tokens_since(start));
        input.eat(",");
    }
    Ok(terms)
}

fn call(input: &mut Cursor) -> Result<Kind, Mistake> {
    let start = input.position;
    input.eat("::");
    let mut last = input.eat_ident();
    while last.is_some() && input.eat("::").is_some() {
        if input.eat_angle_brackets().is_none() {
            last = input.eat_ident();
        }
    }
    let path = input.tokens_since(start);
    let at = input.extent_since(start);
    match (last, input.eat_group(Delimiter::Parenthesis)) {
        (Some(name), _) if name::is_capitalised(&name) => {
            Err(Mistake::new(at, format!("a token goes in brackets, as in `[{name}]`")))
        }
        (Some(_), Some(arguments)) => Ok(Kind::Call { path, arguments: arguments.stream() }),
        (Some(name), None) => {
            Err(Mistake::new(at, format!("to use the rule `{name}`, write `{name}()`")))
        }
        (None, _) if input.has_any(&[",", ";"]) => {
            Err(Mistake::new(at, "put nothing between items, and `|` between alternatives"))
        }
        (None, _) => Err(Mistake::new(
            at,
            "expected a rule's call, a literal, `[token]`, `_`, `(…)` or `{ goal }`",
        )),
    }
}

/// Whether each alternative has a value, if it `needs_value`.
fn check_values(alternatives: &[Sequence], needs_value: bool) -> Result<(), Mistake> {
    alternatives.iter().try_for_each(|sequence| match (&sequence.value, &sequence.items[..]) {
        (Some(value), _) if !needs_value => Err(Mistake::new(
            Extent::of(value),
            "nothing takes this value; name the item, or give the rule a result with `-> Type`",
        )),
        (None, [only]) if needs_value => check_item(only, true),
        (None, _) if needs_value => {
            Err(Mistake::new(sequence.at, "this alternative needs a value, as in `… => value`"))
        }
        (_, items) => items.iter().filter(|it| it.name.is_none()).try_for_each(check_unnamed),
    })
}

fn check_unnamed(item: &Item) -> Result<(), Mistake> {
    match &item.kind {
        Kind::Choice(alternatives) => check_values(alternatives, false),
        Kind::Optional(item) | Kind::Repeated { item, .. } => check_unnamed(item),
        _ => Ok(()),
    }
}

fn check_item(item: &Item, needs_value: bool) -> Result<(), Mistake> {
    match &item.kind {
        _ if !needs_value => Ok(()),
        Kind::Choice(alternatives) => check_values(alternatives, true),
        Kind::Optional(item) | Kind::Repeated { item, .. }
            if !matches!(item.kind, Kind::Text(_)) =>
        {
            check_item(item, true)
        }
        Kind::Text(_) | Kind::Goal(_) => {
            Err(Mistake::new(item.at, "this has no value; give it one, as in `… => value`"))
        }
        Kind::Tokens(tokens) if tokens.len() != 1 => Err(Mistake::new(
            item.at,
            "only a single token has a value; give these one, as in `… => value`",
        )),
        _ => Ok(()),
    }
}
