//! Parses the goal macros: `conde!`, `fresh!`, `matche!` and the rest.

use super::{Arm, Binder, Clause, Cursor, Goal, Mistake, Nested, Parsed, Parser};
use crate::name;
use crate::term::{Role, Rust, TermKind};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

const FORMS: [&str; 23] = [
    "goal",
    "conde",
    "fresh",
    "matche",
    "conda",
    "condu",
    "once",
    "in_order",
    "not",
    "forall",
    "project",
    "predicate",
    "one_of",
    "eigen",
    "fails",
    "forget",
    "peek",
    "each_once",
    "branch",
    "branch_once",
    "branch_forget",
    "branch_peek",
    "trace_vars",
];

/// The macros that give a term for the answers of an inner search.
pub fn is_aggregate(name: &Ident) -> bool {
    name::is_among(name, &["findall", "count", "sum", "min", "max", "distinct", "sorted_set"])
}

pub(super) fn is_form(name: &Ident) -> bool {
    name::is_among(name, &FORMS)
}

/// An aggregate's name is common enough to be a macro of the user's, so its bars must show.
pub(super) fn is_ours(name: &Ident, body: &Group) -> bool {
    is_form(name) || (is_aggregate(name) && Cursor::inside(body).has("|"))
}

impl Parser {
    /// The goal `form!(input)`.
    pub fn form(&mut self, form: &Ident, mut input: Cursor) -> Goal {
        let input = &mut input;
        let at = form.span();
        let name = &*form.to_string();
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
            "goal" | "each_once" => match self.block(std::mem::replace(input, Cursor::new(TokenStream::new(), at))) {
                Goal::Block { goals, .. } if name == "each_once" => Ok(Goal::Operator(form.clone(), goals)),
                block => Ok(block),
            },
            "not" => Ok(Goal::Not { at, text: format!("not!({})", input.text()), goal: Box::new(self.only_goal(input)) }),
            "fails" | "forget" | "peek" => Ok(Goal::Operator(form.clone(), vec![self.only_goal(input)])),
            "in_order" => Ok(Goal::Operator(form.clone(), self.clauses(input, Parser::goal))),
            _ if name.starts_with("branch") => self.branch(form, input),
            "project" | "eigen" | "predicate" => self.over_variables(form, input),
            "trace_vars" => self.trace_vars(form, input),
            "forall" => self.for_all(at, input),
            "one_of" => self.one_of(at, input),
            _ => self.fail(at, format!("`{name}!` is a term over variables between bars, and belongs in a goal: `result == {name}!(|x| goal)`")),
        };
        goal.unwrap_or(Goal::Error)
    }

    /// `form!(input)` where a term belongs.
    pub(super) fn form_as_term(&mut self, form: &Ident, mut input: Cursor) -> TermKind {
        if !is_aggregate(form) {
            let goal = self.form(form, input);
            return self.nest(Nested::Value(goal));
        }
        let Ok(variables) = self.binders(&mut input, &format!("{form}!(|x| goal)")) else {
            return TermKind::Error;
        };
        if variables.is_empty() && form != "count" {
            self.diagnostics.error(
                form.span(),
                format!(
                    "`{form}!` needs a variable to gather the values of, as in `{form}!(|x| goal)`"
                ),
            );
        }
        let goal = self.only_goal(&mut input);
        self.nest(Nested::Aggregate { form: form.clone(), variables, goal })
    }

    /// `|x, y| goal`, or a function: `|x| -> T { value }`, or `|x| value` if that is no call.
    pub(super) fn closure(&mut self, input: &mut Cursor) -> Parsed<TermKind> {
        let parameters = self.binders(input, "|x, y| goal")?;
        let unnamed =
            |declared_type| Binder { name: Ident::new("_", Span::call_site()), declared_type };
        let mut result = None;
        if input.eat("->").is_some() {
            let start = input.position;
            while !input.is_empty() && input.group_at(0, Delimiter::Brace).is_none() {
                input.advance();
            }
            result = Some(unnamed(self.variable_type(input.tokens_since(start))));
        }
        let body = self.goal(input)?;
        let is_value =
            matches!(&body, Goal::Term(term) if !matches!(term.kind, TermKind::Call { .. }));
        let result = result.or(is_value.then(|| unnamed(None)));
        Ok(self.nest(Nested::Closure { parameters, result, body }))
    }

    fn branch(&mut self, form: &Ident, input: &mut Cursor) -> Parsed<Goal> {
        let errors = self.diagnostics.count();
        let goals = self.clauses(input, Parser::goal);
        match goals.len() {
            3 => Ok(Goal::Operator(form.clone(), goals)),
            _ if self.diagnostics.count() > errors => Ok(Goal::Error),
            _ => self.fail(
                form.span(),
                format!("`{form}!` takes three goals: `{form}!(test, then, otherwise)`"),
            ),
        }
    }

    fn over_variables(&mut self, form: &Ident, input: &mut Cursor) -> Parsed<Goal> {
        let body = if form == "predicate" { "condition" } else { "goal" };
        let variables = self.binders(input, &format!("{form}!(|x, y| {body})"))?;
        let goal = match form == "predicate" {
            true if input.is_empty() => {
                return self.fail(input.span(), "expected a Rust expression of type `bool`");
            }
            true => {
                let (tokens, at) = input.take_rest();
                Goal::Test(Rust::new(tokens, Role::Verbatim), at)
            }
            false => self.only_goal(input),
        };
        Ok(Goal::Over {
            form: form.clone(),
            title: format!("{form}!"),
            variables,
            goal: Box::new(goal),
        })
    }

    fn trace_vars(&mut self, form: &Ident, input: &mut Cursor) -> Parsed<Goal> {
        let title = input.eat_string();
        let Some(title) = title.filter(|_| input.is_empty() || input.eat(",").is_some()) else {
            return self.fail(
                form.span(),
                "expected a title and then variables, as in `trace_vars!(\"title\", x, y)`",
            );
        };
        let mut variables = Vec::new();
        self.separated(input, &mut |parser, input| {
            parser.binder(input).map(|binder| variables.push(binder))
        });
        Ok(Goal::Over { form: form.clone(), title, variables, goal: Box::new(Goal::Error) })
    }

    fn for_all(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        const EXAMPLE: &str = "forall!(|x| condition => goal)";
        let text = format!("forall!({})", input.text());
        let variables = self.binders(input, EXAMPLE)?;
        let condition = Box::new(self.goal(input)?);
        if input.eat("=>").is_none() {
            return self.fail(
                input.span(),
                format!("expected `=>` after the condition, as in `{EXAMPLE}`"),
            );
        }
        Ok(Goal::ForAll { at, text, variables, condition, goal: Box::new(self.only_goal(input)) })
    }

    fn one_of(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        let term = self.term(input)?;
        if input.eat(",").is_none() || input.is_empty() {
            return self.fail(at, "expected a term and a Rust iterator, as in `one_of!(x, 1..10)`");
        }
        let (tokens, at) = input.take_rest();
        Ok(Goal::OneOf(term, Rust::new(tokens, Role::Verbatim), at))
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
        Ok(Goal::Matche(term, self.clauses(&mut Cursor::inside(&arms), Parser::arm)))
    }

    fn arm(&mut self, input: &mut Cursor) -> Parsed<Arm> {
        let mut patterns = vec![self.written_term(input)?];
        while input.eat("|").is_some() {
            patterns.push(self.written_term(input)?);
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

    fn binder(&mut self, input: &mut Cursor) -> Parsed<Binder> {
        let (name, written) = self.name_and_type(input)?;
        Ok(Binder { name, declared_type: written.and_then(|written| self.variable_type(written)) })
    }

    /// `None` for `_`.
    fn variable_type(&mut self, written: TokenStream) -> Option<TokenStream> {
        let checked = self.type_or_error(super::types::term_type(&written));
        (!super::types::is_placeholder(&checked)).then_some(checked)
    }

    pub(super) fn type_or_error(&mut self, checked: Result<TokenStream, Mistake>) -> TokenStream {
        checked.unwrap_or_else(|(at, message)| {
            self.diagnostics.error(at, message);
            self.diagnostics.latest_in_place()
        })
    }

    pub(super) fn name_and_type(
        &mut self,
        input: &mut Cursor,
    ) -> Parsed<(Ident, Option<TokenStream>)> {
        if let Some(keyword) = input.eat_word("mut") {
            self.diagnostics
                .error(keyword.span(), "a logic variable is never assigned; remove `mut`");
        }
        let at = input.span();
        let name = input.eat_ident();
        let Some(name) = name.filter(|name| name == "_" || !name::is_keyword(name)) else {
            return self.fail(at, "expected the name of a variable");
        };
        let Some(colon) = input.eat(":") else { return Ok((name, None)) };
        let written = input.declared_type();
        if written.is_empty() {
            return self.fail(colon, "expected a type after `:`");
        }
        Ok((name, Some(written)))
    }
}
