//! Parses the goal macros: `conde!`, `fresh!`, `matche!` and the rest.

use super::{Arm, Binder, Clause, Cursor, Goal, Parsed, Parser};
use crate::name;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

pub(super) fn is_goal_macro(name: &Ident) -> bool {
    ["goal", "conde", "fresh", "matche", "conda", "condu", "once"].iter().any(|form| name == form)
}

impl Parser {
    /// The goal `name!(input)`, where `at` is the name.
    pub fn form(&mut self, name: &str, at: Span, mut input: Cursor) -> Goal {
        let input = &mut input;
        let goal = match name {
            "conde" if input.is_empty() => self.fail(
                at,
                "`conde!` needs at least one clause; write `fail()` for a goal with no answers",
            ),
            "conda" | "condu" if input.is_empty() => self.fail(
                at,
                format!("`{name}!` needs at least one clause, as in `{name}!(test => goal)`"),
            ),
            "conde" => Ok(Goal::Conde(self.clauses(input, Parser::goal))),
            "conda" | "condu" => {
                let clauses = self.clauses(input, Parser::committed_clause);
                Ok(Goal::Committed { first_only: name == "condu", clauses })
            }
            "fresh" => self
                .binders(input, "fresh!(|x, y| goal)")
                .map(|binders| Goal::Fresh(binders, Box::new(self.only_goal(input)))),
            "matche" => self.matche(at, input),
            "once" => Ok(Goal::Once(Box::new(self.only_goal(input)))),
            _ => Ok(self.block(std::mem::replace(input, Cursor::new(TokenStream::new(), at)))),
        };
        goal.unwrap_or(Goal::Error)
    }

    /// One goal, which fills `input`.
    pub(super) fn only_goal(&mut self, input: &mut Cursor) -> Goal {
        let Ok(goal) = self.goal(input) else { return Goal::Error };
        let separator = input.eat(",").or_else(|| input.eat(";"));
        match separator {
            _ if input.is_empty() => {}
            Some(at) => {
                _ = self.diagnostics.error(
                    at,
                    "only one goal belongs here; put several in braces, as in `{ a; b }`",
                )
            }
            None => {
                _ = self.missing_separator(
                    input,
                    "only one goal belongs here; put several in braces, as in `{ a; b }`",
                )
            }
        }
        goal
    }

    fn clauses<T>(
        &mut self,
        input: &mut Cursor,
        clause: fn(&mut Parser, &mut Cursor) -> Parsed<T>,
    ) -> Vec<T> {
        let mut clauses = Vec::new();
        while !input.is_empty() {
            let parsed = clause(self, input).and_then(|parsed| {
                clauses.push(parsed);
                self.end_of_clause(input)
            });
            if parsed.is_err() {
                input.skip_until(",");
                input.eat(",");
            }
        }
        clauses
    }

    fn end_of_clause(&mut self, input: &mut Cursor) -> Parsed<()> {
        if input.is_empty() || input.eat(",").is_some() {
            return Ok(());
        }
        if let Some(semicolon) = input.eat(";") {
            return self.fail(semicolon, "clauses are separated by `,`; put the goals of one clause in braces, as in `{ a; b }`");
        }
        // As in `match`, no comma is needed after a block.
        if input.follows_braces() && !input.has("&&") && !input.has("||") {
            return Ok(());
        }
        self.missing_separator(input, "expected `,` after this clause")
    }

    fn committed_clause(&mut self, input: &mut Cursor) -> Parsed<Clause> {
        let start = input.position;
        let is_default = input.has_at(1, "=>") && input.eat_word("_").is_some();
        let test = if is_default { None } else { Some(self.goal(input)?) };
        let at = input.extent_since(start);
        if input.eat("=>").is_none() {
            return self.fail(
                at,
                "expected `=>` after this test; a clause is `test => goal`, or `_ => goal`",
            );
        }
        Ok(Clause { at, test, goal: self.goal(input)? })
    }

    fn matche(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        let arms = match input.pop_last() {
            Some(TokenTree::Group(arms))
                if arms.delimiter() == Delimiter::Brace && !input.is_empty() =>
            {
                arms
            }
            _ => return self.fail(at, "expected `matche!(term { pattern => goal, … })`"),
        };
        let term = self.term(input)?;
        if !input.is_empty() {
            return self.fail(
                input.span(),
                "expected `{` and the arms; to match several terms, put them in a tuple",
            );
        }
        if arms.stream().is_empty() {
            return self.fail(
                arms.span(),
                "`matche!` needs at least one arm; write `fail()` for a goal with no answers",
            );
        }
        Ok(Goal::Matche(term, self.clauses(&mut Cursor::inside(&arms), Parser::arm)))
    }

    fn arm(&mut self, input: &mut Cursor) -> Parsed<Arm> {
        let mut patterns = vec![self.term(input)?];
        while input.eat("|").is_some() {
            patterns.push(self.term(input)?);
        }
        if input.has_word("if") {
            return self.fail(input.span(), "an arm has no guard; make the test its first goal, as in `pattern => { test; goal }`");
        }
        if input.eat("=>").is_none() {
            return self.fail(
                input.span(),
                "expected `=>` and a goal after the pattern; `{}` is the goal that always holds",
            );
        }
        Ok(Arm { patterns, goal: self.goal(input)? })
    }

    /// `|x, y: T|`
    pub(super) fn binders(&mut self, input: &mut Cursor, example: &str) -> Parsed<Vec<Binder>> {
        if input.eat("|").is_none() {
            return self.fail(
                input.span(),
                format!("expected the variables between bars, as in `{example}`"),
            );
        }
        let mut binders = Vec::new();
        while input.eat("|").is_none() {
            binders.push(self.binder(input)?);
            if input.eat(",").is_none() && !input.has("|") {
                return self.fail(input.span(), "expected `,` or `|` after a variable");
            }
        }
        Ok(binders)
    }

    pub(super) fn binder(&mut self, input: &mut Cursor) -> Parsed<Binder> {
        if let Some(keyword) = input.eat_word("mut") {
            self.diagnostics
                .error(keyword.span(), "a logic variable is never assigned; remove `mut`");
        }
        let at = input.span();
        let name = input.eat_ident();
        let Some(name) = name.filter(|name| name == "_" || !name::is_keyword(name)) else {
            return self.fail(at, "expected the name of a variable");
        };
        let Some(colon) = input.eat(":") else { return Ok(Binder { name, declared_type: None }) };
        let start = input.position;
        input.skip_type_until(&[",", "|"]);
        if input.position == start {
            return self.fail(colon, "expected a type after `:`");
        }
        let declared_type = match super::types::term_type(input.tokens_since(start)) {
            Ok(declared) => declared,
            Err((at, message)) => {
                self.diagnostics.error(at, message);
                self.diagnostics.latest_in_place()
            }
        };
        Ok(Binder { name, declared_type: Some(declared_type) })
    }
}
