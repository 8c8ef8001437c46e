//! Parses the inputs of the macros that are expressions: a goal, `run!` and `sexp!`.

use super::{Binder, Cursor, Goal, Parser, Tree};
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::fragment;
use crate::term::Term;
use proc_macro2::{Ident, Span, TokenStream};

pub struct Query {
    pub options: QueryOptions,
    pub variables: Vec<Binder>,
    pub body: Goal,
}

/// What stands before the bars of `run!`.
#[derive(Clone)]
pub struct QueryOptions {
    /// The most answers to give.
    pub count: Option<TokenStream>,
    /// `move`
    pub capture: Option<Ident>,
}

/// `form!(input)`
pub fn goal(form: &Ident, input: TokenStream) -> (Tree<Goal>, Diagnostics) {
    let mut parser = Parser::default();
    let goal = parser.form(form, Cursor::new(input, Span::call_site()));
    parser.finish(goal)
}

/// A `sexp!` outside any goal.
pub fn sexp(input: TokenStream) -> (Option<Term>, Diagnostics) {
    let mut parser = Parser { is_plain_value: true, ..Parser::default() };
    let term = parser.sexp(Cursor::new(input, Span::call_site())).ok();
    (term, parser.diagnostics)
}

pub fn query(input: TokenStream) -> (Tree<Query>, Diagnostics) {
    const EXAMPLE: &str = "run!(|x, y| goal)";
    let mut parser = Parser::default();
    let input = &mut Cursor::new(input, Span::call_site());
    let mut count = answer_count(input);
    if let Some(star) = count.take_if(|count| ["*", ""].contains(&count.to_string().as_str())) {
        parser.diagnostics.error(
            Extent::of(&star),
            format!("leave the count out to get every answer, as in `{EXAMPLE}`"),
        );
    }
    input.open_closure();
    let capture = input.eat_word("move");
    let query = match parser.binders(input, EXAMPLE) {
        Ok(variables) => Query {
            options: QueryOptions { count, capture },
            variables,
            body: parser.only_goal(input),
        },
        Err(_) => Query {
            options: QueryOptions { count: None, capture },
            variables: Vec::new(),
            body: Goal::Error,
        },
    };
    parser.finish(query)
}

/// Moves past `count,`, if that comes before the closure.
fn answer_count(input: &mut Cursor) -> Option<TokenStream> {
    input.open_closure();
    if input.has_closure() {
        return None;
    }
    loop {
        input.skip_until_any(&[",", "::<"]);
        if input.eat("::").is_none() {
            break;
        }
        input.eat_angle_brackets();
    }
    let count = fragment::regrouped(input.tokens_since(0));
    if input.eat(",").is_none() {
        input.position = 0;
        return None;
    }
    Some(count)
}

/// Whether `input` is `@__nested`. A macro inside another is compiled by the outer one, which then
/// invokes it with that alone, so that its import is needed and the editor can find it.
pub fn is_nested(input: &TokenStream) -> bool {
    let mut input = Cursor::new(input.clone().into_iter().take(2).collect(), Span::call_site());
    input.eat("@").is_some() && input.has_word("__nested")
}
