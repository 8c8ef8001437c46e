//! Parses goals and blocks, and names the habits that other languages teach.

use super::terms::macro_body;
use super::{Cursor, Goal, Parsed, Parser, forms};
use crate::term::{Role, Rust, Term, TermKind};
use proc_macro2::{Delimiter, TokenTree};

/// Operators that may follow a term by mistake. The first that matches is reported.
const MISTAKEN_OPERATORS: [(&str, &str); 8] = [
    ("=/=", "write `!=` for \"never equal\""),
    ("===", "write `==` to unify two terms"),
    ("=:=", "write `==` to unify two terms"),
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

impl Parser {
    /// The goals of a block, without its braces.
    pub fn block(&mut self, mut input: Cursor) -> Goal {
        let mut goals = Vec::new();
        while !input.is_empty() {
            let goal = self.goal(&mut input);
            let is_block = matches!(goal, Ok(Goal::Block(_)));
            if goal.is_err() {
                input.skip_until(";");
            }
            goals.push(goal.unwrap_or(Goal::Error));
            if input.is_empty() || input.eat(";").is_some() {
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
        Goal::Block(goals)
    }

    /// Reports what follows a goal in place of a separator. `Ok` if another goal may start here.
    pub(super) fn missing_separator(&mut self, input: &mut Cursor, message: &str) -> Parsed<()> {
        if let Some(operator) = input.eat("&&") {
            self.diagnostics.error(operator, "write `{ a; b }` for \"and\"");
        } else if let Some(operator) = input.eat("||") {
            self.diagnostics.error(operator, "write `conde!(a, b)` for \"or\"");
        } else if let Some(operator) = input.eat("==").or_else(|| input.eat("!=")) {
            return self.fail(operator, "a goal is not a term, so it cannot be compared; write `a == b; b == c` for a chain");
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
        if input.has("!") {
            return self.fail(
                input.span(),
                "`!` neither cuts nor negates; write `once!(goal)` or `a != b`",
            );
        }
        if let Some(goal) = self.grouped_goal(input).or_else(|| self.macro_goal(input)) {
            return goal;
        }
        let left = self.term(input)?;
        if !input.has("=>")
            && let Some((operator, message)) = MISTAKEN_OPERATORS
                .iter()
                .find(|(operator, _)| input.has(operator) && (*operator != "=" || !input.has("==")))
        {
            let at = input.eat(operator).unwrap_or(left.at);
            return self.fail(at, message);
        }
        if input.eat("==").is_some() {
            Ok(Goal::Unify(left, self.term(input)?))
        } else if input.eat("!=").is_some() {
            Ok(Goal::Differ(left, self.term(input)?))
        } else {
            self.term_as_goal(left)
        }
    }

    /// A group is a term if an operator follows it, and otherwise holds goals.
    fn grouped_goal(&mut self, input: &mut Cursor) -> Option<Parsed<Goal>> {
        let Some(TokenTree::Group(group)) = input.peek().cloned() else { return None };
        let ends_goal = [";", ",", "=>", "&&", "||"].iter().any(|end| input.has_at(1, end));
        if matches!(input.peek_at(1), Some(TokenTree::Punct(_))) && !ends_goal {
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
            Delimiter::Parenthesis if inside.is_empty() => None,
            _ => {
                input.advance();
                Some(Ok(self.block(inside)))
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
        if !forms::is_goal_macro(&name) {
            return None;
        }
        let is_prelude_macro = length == 1 && !["goal", "once"].iter().any(|common| name == common);
        if is_prelude_macro && input.group_at(1, Delimiter::Parenthesis).is_some() {
            return Some(
                self.fail(name.span(), format!("`{name}` is a macro; write `{name}!(…)`")),
            );
        }
        let start = input.position;
        let path = self.path(input).ok()?;
        let Some(body) = macro_body(input).filter(|_| path.last == name) else {
            input.position = start;
            return None;
        };
        self.note_macro(path);
        Some(Ok(self.form(&name.to_string(), name.span(), Cursor::inside(&body))))
    }

    fn term_as_goal(&mut self, term: Term) -> Parsed<Goal> {
        match term.kind {
            TermKind::Call { function, arguments } => Ok(Goal::Call(function, arguments, term.at)),
            TermKind::Name(name) => {
                Ok(Goal::Rust(Rust::new(TokenTree::Ident(name).into(), Role::Value), term.at))
            }
            TermKind::Rust(rust) if rust.role == Role::Value => Ok(Goal::Rust(rust, term.at)),
            TermKind::Rust(rust)
                if matches!(rust.tokens.to_string().as_str(), "true" | "false") =>
            {
                self.fail(term.at, "expected a goal, found a `bool`; write `succeed()` or `fail()`")
            }
            TermKind::Error => Ok(Goal::Error),
            _ => self.fail(
                term.at,
                "expected a goal, found a term; unify it with another, as in `x == term`",
            ),
        }
    }
}
