//! Parses the parts of a goal macro: its one goal, its clauses, or its arms.

use super::{Arm, Clause, Cursor, Goal, Parsed, Parser};
use crate::term::Term;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

fn is_weight(literal: &syn::Lit) -> bool {
    matches!(literal, syn::Lit::Int(number) if number.base10_parse::<u32>().is_ok_and(|weight| weight > 0))
}

impl Parser {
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

    pub(super) fn clauses<T>(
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

    pub(super) fn committed_clause(&mut self, input: &mut Cursor) -> Parsed<Clause> {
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

    pub(super) fn matche(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        let arms = match input.pop_last() {
            Some(TokenTree::Group(arms))
                if arms.delimiter() == Delimiter::Brace && !input.is_empty() =>
            {
                arms
            }
            _ => return self.fail(at, "expected `matche!(term { pattern => goal, … })`"),
        };
        let term = self.written_term(input)?;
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
        let arm = |parser: &mut Parser, input: &mut Cursor| {
            Ok((parser.weight(input)?, parser.arm(input)?))
        };
        Ok(Goal::Matche(term, self.clauses(&mut Cursor::inside(&arms), arm)))
    }

    /// The expression in the `#[weight(…)]` before a clause, if it has one.
    pub(super) fn weight(&mut self, input: &mut Cursor) -> Parsed<Option<TokenStream>> {
        let Some(attribute) =
            input.group_at(1, Delimiter::Bracket).filter(|_| input.has("#")).cloned()
        else {
            return Ok(None);
        };
        input.position += 2;
        let mut inside = Cursor::inside(&attribute);
        let weight =
            inside.eat_word("weight").and_then(|_| inside.eat_group(Delimiter::Parenthesis));
        let expression = weight.filter(|_| inside.is_empty()).map(|weight| weight.stream());
        match expression.as_ref().map(|tokens| syn::parse2(tokens.clone())) {
            Some(Ok(syn::Expr::Lit(literal))) if !is_weight(&literal.lit) => self.fail(
                literal.lit.span(),
                "a weight is a whole number, 1 or more; to leave a clause out, remove it",
            ),
            Some(Ok(_)) if input.has("#") => {
                self.fail(input.span(), "a clause has one attribute, its weight")
            }
            Some(Ok(_)) => Ok(expression.map(crate::fragment::regrouped)),
            _ => self.fail(
                attribute.span(),
                "expected the clause's share of the turns, as in `#[weight(3)]`",
            ),
        }
    }

    /// One alternative. A `$p:pat` may hold several.
    fn pattern(&mut self, input: &mut Cursor) -> Parsed<Term> {
        while input.has_any_at(1, &["=>", "|"]) && input.open_fragment() {}
        self.written_term(input)
    }

    fn arm(&mut self, input: &mut Cursor) -> Parsed<Arm> {
        let mut patterns = vec![self.pattern(input)?];
        while input.eat("|").is_some() {
            patterns.push(self.pattern(input)?);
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
}
