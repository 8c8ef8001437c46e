//! Parses the goal macros: `conde!`, `fresh!`, `matche!` and the rest.

use super::{Binder, Cursor, Goal, Inspection, Nested, Parsed, Parser};
use crate::operators::{Aggregate, Branch, Probe};
use crate::term::{Role, Rust, TermKind};
use proc_macro2::{Delimiter, Group, Ident, Span};

/// A macro that gives a goal.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Block,
    Conde,
    Fresh,
    Matche,
    Committed { first_only: bool },
    Once,
    InOrder,
    EachOnce,
    Not,
    ForAll,
    Project,
    Predicate,
    TraceVars,
    OneOf,
    Eigen,
    Probe(Probe),
    Branch(Branch),
}

impl Form {
    pub(super) fn named(name: &Ident) -> Option<Form> {
        Some(match name.to_string().as_str() {
            "goal" => Form::Block,
            "conde" => Form::Conde,
            "fresh" => Form::Fresh,
            "matche" => Form::Matche,
            "conda" => Form::Committed { first_only: false },
            "condu" => Form::Committed { first_only: true },
            "once" => Form::Once,
            "in_order" => Form::InOrder,
            "each_once" => Form::EachOnce,
            "not" => Form::Not,
            "forall" => Form::ForAll,
            "project" => Form::Project,
            "predicate" => Form::Predicate,
            "trace_vars" => Form::TraceVars,
            "one_of" => Form::OneOf,
            "eigen" => Form::Eigen,
            "fails" => Form::Probe(Probe::Fails),
            "forget" => Form::Probe(Probe::Forget),
            "peek" => Form::Probe(Probe::Peek),
            "branch" => Form::Branch(Branch::EveryAnswer),
            "branch_once" => Form::Branch(Branch::Once),
            "branch_forget" => Form::Branch(Branch::Forget),
            "branch_peek" => Form::Branch(Branch::Peek),
            _ => return None,
        })
    }
}

/// An aggregate's name is common enough to be a macro of the user's, so its bars must show.
pub(super) fn is_ours(name: &Ident, body: &Group) -> bool {
    let has_bars = || {
        let mut body = Cursor::inside(body);
        body.open_closure();
        body.has("|")
    };
    Form::named(name).is_some() || (Aggregate::named(name).is_some() && has_bars())
}

impl Parser {
    /// The goal `name!(input)`.
    pub(super) fn form(&mut self, name: &Ident, input: Cursor) -> Goal {
        let goal = match Form::named(name) {
            Some(form) => self.known_form(form, name, input),
            None => self.fail(
                name.span(),
                format!("`{name}!` is a term over variables between bars, and belongs in a goal: `result == {name}!(|x| goal)`"),
            ),
        };
        goal.unwrap_or(Goal::Error)
    }

    fn known_form(&mut self, form: Form, name: &Ident, mut whole: Cursor) -> Parsed<Goal> {
        let at = name.span();
        let input = &mut whole;
        Ok(match form {
            Form::Conde if input.is_empty() => self.fail(
                at,
                "`conde!` needs at least one clause; write `fail()` for a goal with no answers",
            )?,
            Form::Committed { .. } if input.is_empty() => self.fail(
                at,
                format!("`{name}!` needs at least one clause, as in `{name}!(test => goal)`"),
            )?,
            Form::Block => self.block(whole),
            Form::Conde => {
                Goal::Conde(self.clauses(input, |parser, input| {
                    Ok((parser.weight(input)?, parser.goal(input)?))
                }))
            }
            Form::Committed { first_only } => Goal::Committed {
                first_only,
                clauses: self.clauses(input, Parser::committed_clause),
            },
            Form::Fresh => {
                let variables = self.binders(input, "fresh!(|x, y| goal)")?;
                Goal::Fresh(variables, Box::new(self.only_goal(input)))
            }
            Form::Eigen => {
                let constants = self.binders(input, "eigen!(|x, y| goal)")?;
                Goal::Eigen(constants, Box::new(self.only_goal(input)))
            }
            Form::Matche => self.matche(at, input)?,
            Form::Once => Goal::Once(Box::new(self.only_goal(input))),
            Form::InOrder => Goal::InOrder(self.clauses(input, Parser::goal)),
            Form::EachOnce => match self.block(whole) {
                Goal::Block { goals, .. } => Goal::EachOnce(at, goals),
                other => other,
            },
            Form::Not => {
                let text = format!("not!({})", input.text());
                Goal::Not { at, text, goal: Box::new(self.only_goal(input)) }
            }
            Form::ForAll => self.for_all(at, input)?,
            Form::Project => {
                let variables = self.binders(input, "project!(|x, y| goal)")?;
                let inspection = Inspection::Project(Box::new(self.only_goal(input)));
                Goal::Inspect { at, variables, inspection }
            }
            Form::Predicate => self.predicate(at, input)?,
            Form::TraceVars => self.trace_vars(at, input)?,
            Form::OneOf => self.one_of(at, input)?,
            Form::Probe(probe) => Goal::Probe(probe, at, Box::new(self.only_goal(input))),
            Form::Branch(branch) => self.branch(branch, name, input)?,
        })
    }

    /// `form!(input)` where a term belongs.
    pub(super) fn form_as_term(&mut self, form: &Ident, mut input: Cursor) -> TermKind {
        let Some(aggregate) = Aggregate::named(form) else {
            let goal = self.form(form, input);
            return self.nest(Nested::Value(goal));
        };
        let Ok(variables) = self.binders(&mut input, &format!("{form}!(|x| goal)")) else {
            return TermKind::Error;
        };
        if variables.is_empty() && aggregate != Aggregate::Count {
            self.diagnostics.error(
                form.span(),
                format!(
                    "`{form}!` needs a variable to gather the values of, as in `{form}!(|x| goal)`"
                ),
            );
        }
        let goal = self.only_goal(&mut input);
        self.nest(Nested::Aggregate { aggregate, at: form.span(), variables, goal })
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
            result = Some(unnamed(self.variable_type(&input.tokens_since(start))));
        }
        let body = self.goal(input)?;
        let is_value =
            matches!(&body, Goal::Term(term) if !matches!(term.kind, TermKind::Call { .. }));
        let result = result.or(is_value.then(|| unnamed(None))).map(Box::new);
        Ok(self.nest(Nested::Closure { parameters, result, body }))
    }

    fn branch(&mut self, branch: Branch, form: &Ident, input: &mut Cursor) -> Parsed<Goal> {
        let errors = self.diagnostics.count();
        match self.clauses(input, Parser::goal).try_into() {
            Ok(goals) => Ok(Goal::Branch(branch, goals)),
            Err(_) if self.diagnostics.count() > errors => Ok(Goal::Error),
            Err(_) => self.fail(
                form.span(),
                format!("`{form}!` takes three goals: `{form}!(test, then, otherwise)`"),
            ),
        }
    }

    fn predicate(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        let variables = self.binders(input, "predicate!(|x, y| condition)")?;
        if input.is_empty() {
            return self.fail(input.span(), "expected a Rust expression of type `bool`");
        }
        let (condition, extent) = input.take_rest();
        let inspection = Inspection::Predicate(Rust::new(condition, Role::Verbatim), extent);
        Ok(Goal::Inspect { at, variables, inspection })
    }

    fn trace_vars(&mut self, at: Span, input: &mut Cursor) -> Parsed<Goal> {
        let title = input.eat_string();
        let Some(title) = title.filter(|_| input.is_empty() || input.eat(",").is_some()) else {
            return self.fail(
                at,
                "expected a title and then variables, as in `trace_vars!(\"title\", x, y)`",
            );
        };
        let mut variables = Vec::new();
        self.separated(input, &mut |parser, input| {
            parser.binder(input).map(|binder| variables.push(binder))
        });
        Ok(Goal::Inspect { at, variables, inspection: Inspection::Trace { title } })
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
}
