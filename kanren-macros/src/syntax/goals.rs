//! Parses goals and blocks, and names the habits that other languages teach.

use super::terms::macro_body;
use super::truths::{AND_AS_GOAL, NOT_AS_GOAL, OR_AS_GOAL, next_comparison};
use super::{Cursor, Goal, Parsed, Parser, forms};
use crate::name;
use crate::operators::Comparison;
use crate::term::Term;
use proc_macro2::{Delimiter, TokenTree};

/// Operators that may follow a term by mistake. The first that matches is reported.
const MISTAKEN_OPERATORS: [(&str, &str); 9] = [
    ("=/=", "write `!=` for \"never equal\""),
    ("===", "write `==` to unify two terms"),
    ("=:=", "write `==` to unify two terms"),
    ("=<", "write `<=` for \"at most\""),
    ("/=", "write `!=` for \"never equal\""),
    ("<>", "write `!=` for \"never equal\""),
    (":=", "write `==` to unify two terms; nothing is assigned in a relation"),
    (":-", "`:-` is not needed; put the goals of a rule in braces, with `;` between them"),
    ("=", "write `==` to unify two terms; nothing is assigned in a relation"),
];

/// Words that may start a goal by mistake.
const MISTAKEN_KEYWORDS: [(&str, &str); 7] = [
    ("let", "there is no `let` in a relation; write `fresh!(|x| { x == value; … })`"),
    (
        "if",
        "there is no `if` in a relation; write `conde!(a, b)` to try both, or `conda!(test => a, _ => b)`",
    ),
    ("match", "write `matche!(term { pattern => goal, … })` to match a term"),
    ("for", "there are no loops in a relation; use recursion, or join goals with `all` or `any`"),
    ("while", "there are no loops in a relation; use recursion, or join goals with `all` or `any`"),
    ("loop", "there are no loops in a relation; use recursion, or join goals with `all` or `any`"),
    ("return", "there is no `return` in a relation; a relation holds when all its goals do"),
];

/// Whether the token at `offset` can follow a goal. An operator follows a term.
fn ends_goal(input: &Cursor, offset: usize) -> bool {
    match input.peek_at(offset) {
        Some(TokenTree::Punct(_)) => input.has_any_at(offset, &[";", ",", "=>", "&&", "||"]),
        Some(TokenTree::Ident(word)) => word != "in" && word != "as",
        _ => true,
    }
}

impl Parser {
    /// The goals of a block, without its braces.
    pub(super) fn block(&mut self, mut input: Cursor) -> Goal {
        let mut goals = Vec::new();
        let mut is_closed = false;
        while !input.is_empty() {
            let goal = self.goal(&mut input);
            let is_block = matches!(goal, Ok(Goal::Block { .. }));
            if goal.is_err() {
                input.skip_until(";");
            }
            goals.push(goal.unwrap_or(Goal::Error));
            is_closed = input.eat(";").is_some();
            if is_closed || input.is_empty() {
                continue;
            }
            if let Some(comma) = input.eat(",") {
                self.diagnostics.error(
                    comma,
                    "goals in a block are separated by `;`; for \"or\", write `conde!(a, b)`",
                );
            } else if !is_block
                && self.missing_separator(&mut input, "expected `;` after this goal").is_err()
            {
                input.skip_until(";");
                input.eat(";");
            }
        }
        Goal::Block { goals, end: input.previous_span(), is_closed }
    }

    /// Reports what follows a goal in place of a separator. `Ok` if another goal may start here.
    pub(super) fn missing_separator(&mut self, input: &mut Cursor, message: &str) -> Parsed<()> {
        if let Some(operator) = input.eat("&&") {
            self.diagnostics.error(operator, AND_AS_GOAL);
        } else if let Some(operator) = input.eat("||") {
            self.diagnostics.error(operator, OR_AS_GOAL);
        } else if let Some(operator) = input.eat("==").or_else(|| input.eat("!=")) {
            return self.fail(operator, "a goal is not a term, so it cannot be compared; write `a == b; b == c` for a chain, or `(a == b) == c` for its truth");
        } else if input.has("<") || input.has(">") {
            return self.fail(
                input.span(),
                "comparisons cannot be chained; write `a <= x; x <= b` or `x in a..=b`",
            );
        } else if input.has("=>") {
            return self.fail(
                input.span(),
                "`=>` belongs in `matche!`, `conda!` and `condu!`; write `{ test; goal }` here",
            );
        } else if let Some(TokenTree::Punct(punct)) = input.peek() {
            let message = format!(
                "unexpected `{punct}`; to use any Rust expression as a term, put it in braces"
            );
            return self.fail(input.span(), message);
        } else {
            self.diagnostics.error(input.previous_span(), message);
        }
        Ok(())
    }

    pub(super) fn goal(&mut self, input: &mut Cursor) -> Parsed<Goal> {
        if let Some((_, message)) = MISTAKEN_KEYWORDS.iter().find(|(word, _)| input.has_word(word))
        {
            return self.fail(input.span(), message);
        }
        if input.is_empty() || input.has(";") || input.has(",") {
            return self.fail(input.span(), "expected a goal");
        }
        if input.has("#") && input.group_at(1, Delimiter::Bracket).is_some() {
            return self.fail(input.span(), "a goal has no attributes; `#[weight(…)]` goes before a whole clause of `conde!` or `matche!`");
        }
        if input.has("!") && (input.peek_at(1).is_none() || input.has_any_at(1, &[";", ",", "="])) {
            return self.fail(input.span(), NOT_AS_GOAL);
        }
        if let Some(goal) = self.grouped_goal(input).or_else(|| self.macro_goal(input)) {
            return goal;
        }
        let start = input.position;
        let left = self.written_term(input)?;
        if !input.has("=>")
            && let Some((operator, message)) = MISTAKEN_OPERATORS
                .iter()
                .find(|(operator, _)| input.has(operator) && (*operator != "=" || !input.has("==")))
        {
            let at = input.eat(operator).unwrap_or(left.at);
            return self.fail(at, message);
        }
        if let Some(is) = input.eat_word("is") {
            self.fail(
                is.span(),
                "write `==`; arithmetic is part of unification, and runs in any direction",
            )
        } else if input.eat("==").is_some() {
            Ok(Goal::Unify(left, self.second_side(input)?))
        } else if input.eat("!=").is_some() {
            Ok(Goal::Differ(left, self.second_side(input)?))
        } else if input.eat_word("in").is_some() {
            self.domain(left, input)
        } else if let Some(operator) =
            ["<=", ">=", "<", ">"].into_iter().find(|operator| input.eat(operator).is_some())
        {
            let right = self.written_term(input)?;
            let terms = if operator.starts_with('<') { [left, right] } else { [right, left] };
            Ok(Goal::Less {
                comparison: if operator.ends_with('=') {
                    Comparison::AtMost
                } else {
                    Comparison::Less
                },
                terms,
                text: input.tokens_since(start).to_string(),
            })
        } else if let Some(operator) =
            ["&", "^"].into_iter().find(|operator| input.has(operator) && !input.has("&&"))
        {
            self.fail(input.span(), format!("relations have no `{operator}`; to compute with Rust, use `predicate!` or `project!`"))
        } else {
            Ok(Goal::Term(left))
        }
    }

    pub(super) fn written_term(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let start = input.position;
        self.term(input).map(|term| Term { text: input.tokens_since(start).to_string(), ..term })
    }

    /// What follows the `==` or `!=` of a goal.
    fn second_side(&mut self, input: &mut Cursor) -> Parsed<Term> {
        let term = self.written_term(input)?;
        if input.has_word("in") || next_comparison(input).is_some_and(|(_, kind)| kind.is_order()) {
            return self.fail(input.span(), "a truth needs parentheses here, as in `b == (x < y)`");
        }
        Ok(term)
    }

    /// What follows `term in`.
    pub(super) fn domain(&mut self, term: Term, input: &mut Cursor) -> Parsed<Goal> {
        if ends_goal(input, 1)
            && let Some(fragment) = input.eat_group(Delimiter::None)
        {
            let inside = &mut Cursor::inside(&fragment);
            let goal = self.domain(term, inside)?;
            return self.end_of_item(inside).map(|()| goal);
        }
        let low = self.written_term(input)?;
        let is_inclusive = input.eat("..=").is_some();
        if !is_inclusive && input.eat("..").is_none() {
            return Ok(Goal::InList(term, low));
        }
        if input.is_empty() || input.has_any(&[";", ",", "&&", "||"]) {
            return self.fail(
                input.previous_span(),
                "a domain needs both ends; for one bound, write `x >= low`",
            );
        }
        Ok(Goal::InRange { term, low, high: self.written_term(input)?, is_inclusive })
    }

    /// A group is a term if an operator follows it, and otherwise holds goals.
    fn grouped_goal(&mut self, input: &mut Cursor) -> Option<Parsed<Goal>> {
        let Some(TokenTree::Group(group)) = input.peek().cloned() else { return None };
        if !ends_goal(input, 1) {
            return None;
        }
        let inside = Cursor::inside(&group);
        match group.delimiter() {
            Delimiter::Bracket => None,
            Delimiter::Parenthesis if inside.has("==") || inside.has("=/=") => {
                input.advance();
                Some(self.fail(
                    inside.span(),
                    "operators stand between their terms: write `a == b` or `a != b`",
                ))
            }
            Delimiter::Parenthesis | Delimiter::None if !inside.holds_goals() => None,
            _ => {
                input.advance();
                Some(Ok(self.grouped_truth(&group).unwrap_or_else(|| self.block(inside))))
            }
        }
    }

    fn macro_goal(&mut self, input: &mut Cursor) -> Option<Parsed<Goal>> {
        let mut length = 0;
        while input.has_at(length, ":")
            || matches!(input.peek_at(length), Some(TokenTree::Ident(_)))
        {
            length += 1;
        }
        let Some(TokenTree::Ident(name)) = input.peek_at(length.checked_sub(1)?).cloned() else {
            return None;
        };
        forms::Form::named(&name)?;
        let is_prelude_macro =
            length == 1 && name::is_among(&name, &["conde", "conda", "condu", "fresh", "matche"]);
        if is_prelude_macro && input.group_at(1, Delimiter::Parenthesis).is_some() {
            return Some(
                self.fail(name.span(), format!("`{name}` is a macro; write `{name}!(…)`")),
            );
        }
        let start = input.position;
        let path = self.path(input).ok()?;
        let Some(body) = macro_body(input).filter(|_| path.last == name && ends_goal(input, 0))
        else {
            input.position = start;
            return None;
        };
        self.note_macro(path);
        Some(Ok(self.form(&name, Cursor::inside(&body))))
    }
}
