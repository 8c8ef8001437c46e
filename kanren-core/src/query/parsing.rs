//! Parses and prints by a grammar, from plain Rust.

use super::{Query, QueryBuilder};
use crate::error::{Error, SyntaxError};
use crate::goal::{Goal, Variables, eq};
use crate::grammar::{Furthest, Purpose, Rule, whole};
use crate::logic::{Logic, Term, ToTerm};
use std::any::Any;

/// The value of the first parse of all of `input`: a `&str`, or a slice of tokens.
///
/// # Errors
/// [`Error::Syntax`] if there is none, or the error of a query.
#[track_caller]
pub fn parse<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    input: &(impl ToTerm<Vec<T>> + ?Sized),
) -> Result<V, Error> {
    parse_within(rule, input, |query| query)
}

/// [`parse`], with the limits that `limit` gives its query.
///
/// # Errors
/// As for [`parse`].
#[track_caller]
pub fn parse_within<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    input: &(impl ToTerm<Vec<T>> + ?Sized),
    limit: impl FnOnce(Query<'a, V>) -> Query<'a, V>,
) -> Result<V, Error> {
    let query = given(input, |tokens, value| whole(rule, tokens, value, Purpose::Parse));
    let mut query = limit(query.depth_first());
    if let Some(value) = query.next_value()? {
        return Ok(value);
    }
    let furthest = std::mem::take(query.search.runner.machine.state::<Furthest>());
    let tokens = given(input, |tokens, copy: Term<Vec<T>>| eq(tokens, copy)).first()?;
    Err(Error::Syntax(Box::new(syntax_error(tokens.unwrap_or_default(), furthest))))
}

/// Tokens of which `value` is a parse by `rule`, unless there are none. It takes the first alternative that
/// can print each part, repeats what has no value as few times as it may, and leaves out whatever
/// would only lead back to the same rule and value, such as needless parentheses.
///
/// # Errors
/// The error of a query, such as [`Error::NotGround`] if the grammar leaves a token open.
#[track_caller]
pub fn print<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    value: &V,
) -> Result<Option<Vec<T>>, Error> {
    print_within(rule, value, |query| query)
}

/// [`print()`], with the limits that `limit` gives its query.
///
/// # Errors
/// As for [`print()`].
#[track_caller]
pub fn print_within<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    value: &V,
    limit: impl FnOnce(Query<'a, Vec<T>>) -> Query<'a, Vec<T>>,
) -> Result<Option<Vec<T>>, Error> {
    let query = given(value, |value, tokens| whole(rule, tokens, value, Purpose::Print));
    limit(query.depth_first()).first()
}

/// The query for the second term of a goal whose first is `input`.
#[track_caller]
fn given<'a, A, B: Logic, G: Goal + 'a>(
    input: &(impl ToTerm<A> + ?Sized),
    goal: impl FnOnce(Term<A>, Term<B>) -> G,
) -> Query<'a, B> {
    let mut builder = QueryBuilder::new(usize::MAX);
    let input = input.to_term(builder.machine().heap());
    let output = Term::fresh(builder.machine());
    builder.finish(output, goal(input, output).boxed())
}

fn syntax_error<T: Logic>(tokens: Vec<T>, furthest: Furthest) -> SyntaxError {
    let Furthest { position, mut expected } = furthest;
    let position = position as usize;
    expected.sort_unstable();
    let written = |token: &T| given(token, |token: Term<T>, copy: Term<T>| eq(token, copy)).next();
    let found = tokens.get(position).and_then(written).and_then(Result::ok);
    let line_and_column = (&tokens as &dyn Any).downcast_ref::<Vec<char>>().map(|text| {
        let mut lines = text[..position].rsplit(|&char| char == '\n');
        let column = lines.next().map_or(0, <[char]>::len) + 1;
        (lines.count() + 1, column)
    });
    SyntaxError { position, line_and_column, found: found.map(|it| it.to_string()), expected }
}
