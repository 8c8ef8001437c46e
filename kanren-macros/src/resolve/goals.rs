//! Lowers each form of goal, and finds the values in a function's body.

use super::Resolver;
use super::calls::RuntimeGoal;
use crate::collecting::CollectVec;
use crate::core_goal::{Goal, Origin};
use crate::extent::Extent;
use crate::name;
use crate::program::Host;
use crate::syntax;
use crate::term::{Fields, Role, Rust, Term, TermKind};
use proc_macro2::{Span, TokenTree};

const EXPECTED_VALUE: &str =
    "expected a value, found a goal; end the clause with `;` and then its value";

pub(super) fn succeed() -> Goal {
    Goal::All(Vec::new())
}

impl Resolver<'_> {
    pub(super) fn goal(&mut self, goal: syntax::Goal) -> Goal {
        self.goal_for(goal, None)
    }

    /// With a `result`, each clause of `goal` ends in a value, which is unified with that variable.
    pub(super) fn goal_for(&mut self, goal: syntax::Goal, result: Option<&Term>) -> Goal {
        match (goal, result) {
            (syntax::Goal::Block { mut goals, end, is_closed }, _) => {
                let last = goals.pop();
                let mut goals = self.goals(goals, None);
                match last {
                    Some(last) if !is_closed || result.is_none() || never_holds(&last) => goals.push(self.goal_for(last, result)),
                    Some(_) => self.error(end, "a function's clause ends in its value; remove this `;`, or add the value after it"),
                    None if result.is_some() => self.error(end, "expected the function's value here; write `fail()` if there is none"),
                    None => {}
                }
                Goal::All(goals)
            }
            (syntax::Goal::Conde(clauses), _) => Goal::any(
                clauses
                    .into_iter()
                    .map(|(weight, goal)| (weight, self.goal_for(goal, result)))
                    .collect_vec(),
            ),
            (syntax::Goal::Fresh(binders, body), _) => {
                self.fresh(binders, Origin::Fresh, |this, _| this.goal_for(*body, result))
            }
            (syntax::Goal::Matche(term, arms), _) => self.matche(term, arms, result),
            (syntax::Goal::Committed { first_only, clauses }, _) => {
                self.committed(first_only, clauses, result)
            }
            (syntax::Goal::Once(goal), _) => Goal::Once(Box::new(self.goal_for(*goal, result))),
            (syntax::Goal::InOrder(goals), _) => Goal::InOrder(self.goals(goals, result)),
            (syntax::Goal::EachOnce(at, goals), _) => {
                self.refuse_value(at, result);
                self.each_once(goals)
            }
            (syntax::Goal::Probe(probe, at, goal), _) => {
                self.refuse_value(at, result);
                self.probe(probe, at, *goal)
            }
            (syntax::Goal::Branch(branch, goals), _) => self.branch(branch, *goals, result),
            (syntax::Goal::Eigen(binders, goal), _) => {
                self.fresh(binders, Origin::Eigen, |this, constants| {
                    this.eigen(constants, *goal, result)
                })
            }
            (syntax::Goal::Inspect { at, variables, inspection }, _) => {
                self.inspect(at, variables, inspection, result)
            }
            (syntax::Goal::Not { at, text, goal }, _) => {
                self.refuse_value(at, result);
                self.not(at, text, |this| this.goal(*goal))
            }
            (syntax::Goal::Error, _) => succeed(),
            (goal, Some(_)) if never_holds(&goal) => self.goal(goal),
            (syntax::Goal::Term(value), Some(result)) => self.value(value, result),
            (goal, Some(result)) => {
                let has_truth =
                    !matches!(goal, syntax::Goal::OneOf(..) | syntax::Goal::ForAll { .. });
                let goal = self.goal(goal);
                let truth =
                    if has_truth { ", or put this in parentheses for its truth" } else { "" };
                self.error(
                    first_term(&goal).unwrap_or(result.at),
                    format!("{EXPECTED_VALUE}{truth}"),
                );
                goal
            }
            (syntax::Goal::Unify(left, right), None) => self.unify(left, right),
            (syntax::Goal::Differ(left, right), None) => self.differ(left, right),
            (syntax::Goal::Less { comparison, terms, text }, None) => {
                self.compare(comparison, terms, text)
            }
            (syntax::Goal::InRange { term, low, high, is_inclusive }, None) => {
                self.in_range(term, [low, high], is_inclusive)
            }
            (syntax::Goal::InList(term, list), None) => {
                self.runtime_call(RuntimeGoal::Among, term.at, vec![term, list])
            }
            (syntax::Goal::OneOf(term, items, at), None) => {
                let items = self.term_at(at, TermKind::Rust(items));
                self.runtime_call(RuntimeGoal::OneOf, at, vec![term, items])
            }
            (syntax::Goal::ForAll { at, text, variables, condition, goal }, None) => {
                self.for_all(at, text, variables, *condition, *goal)
            }
            (syntax::Goal::Term(term), None) => self.term_as_goal(term),
        }
    }

    pub(super) fn goals(&mut self, goals: Vec<syntax::Goal>, result: Option<&Term>) -> Vec<Goal> {
        let mut resolved = Vec::new();
        for goal in goals {
            resolved.push(self.goal_for(goal, result));
        }
        resolved
    }

    /// Reports a form that has no value, if it stands where a `result` is expected.
    pub(super) fn refuse_value(&mut self, at: Span, result: Option<&Term>) {
        if result.is_some() {
            self.error(at, EXPECTED_VALUE);
        }
    }

    fn term_as_goal(&mut self, mut term: Term) -> Goal {
        if let Some(truth) = self.take_truth(&term) {
            return self.truth_as_goal(truth);
        }
        self.leave_to_rust(&mut term);
        let message = match term.kind {
            TermKind::Call { function, arguments } => {
                return self.call(function, arguments, term.at);
            }
            // A table of facts may be a `static`.
            TermKind::Constructor { path, fields: Fields::Positional(arguments) }
                if !name::text(&path.last).contains(char::is_lowercase) =>
            {
                return self.call(path, arguments, term.at);
            }
            TermKind::Name(name) if self.is_logic_variable(&name) => {
                format!(
                    "expected a goal, found the variable `{name}`; unify it with a term, as in `{name} == true`"
                )
            }
            TermKind::Name(name) if self.host == Host::Macro => {
                let known = self.children.iter().position(|child| name::is_same(child, &name));
                return Goal::Child(known.unwrap_or_else(|| {
                    self.children.push(name);
                    self.children.len() - 1
                }));
            }
            TermKind::Name(name) => {
                return self
                    .rust_goal(Rust::new(TokenTree::Ident(name).into(), Role::Value), term.at);
            }
            TermKind::Rust(rust) if rust.role == Role::Value => {
                let member = self.member_goal(&rust, term.at);
                return member.unwrap_or_else(|| self.rust_goal(rust, term.at));
            }
            TermKind::Rust(rust)
                if matches!(rust.tokens.to_string().as_str(), "true" | "false") =>
            {
                "expected a goal, found a `bool`; write `succeed()` or `fail()`".to_owned()
            }
            TermKind::Nested(index)
                if matches!(self.tables.nested[index], Some(syntax::Nested::Value(_))) =>
            {
                let Some(syntax::Nested::Value(goal)) = self.tables.nested[index].take() else {
                    return succeed();
                };
                return self.goal(goal);
            }
            TermKind::Error => return succeed(),
            _ => {
                "expected a goal, found a term; unify it with another, as in `x == term`".to_owned()
            }
        };
        self.error(term.at, message);
        succeed()
    }

    fn rust_goal(&mut self, mut rust: Rust, at: Extent) -> Goal {
        self.find_mentions(&mut rust);
        Goal::Rust(rust, at)
    }
}

/// `fail()` can stand where a value belongs. So can a mistake, which has been reported.
fn never_holds(goal: &syntax::Goal) -> bool {
    match goal {
        syntax::Goal::Term(Term { kind: TermKind::Call { function, arguments }, .. }) => {
            function.last == "fail" && arguments.is_empty()
        }
        goal => matches!(goal, syntax::Goal::Error),
    }
}

fn first_term(goal: &Goal) -> Option<Extent> {
    match goal.terms()[..] {
        [] => goal.subgoals().iter().find_map(|goal| first_term(goal)),
        [only] => Some(only.at),
        [first, .., last] => Some(Extent { first: first.at.first, last: last.at.last }),
    }
}
