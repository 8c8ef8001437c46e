//! Takes calls and arithmetic out of terms: each becomes a goal on a variable that stands for it.
//!
//! A function is a relation whose last argument is its result. Calls run from the innermost out and
//! from left to right, but after the unification that holds them, so that what is known of a result
//! is known to the call.

use super::Resolver;
use super::calls::RuntimeGoal;
use super::goals::succeed;
use crate::core_goal::Goal;
use crate::extent::Extent;
use crate::operators::{Aggregate, Comparison, Operator};
use crate::syntax::Nested;
use crate::term::{Term, TermKind, Var};
use syn::Type;

/// What has been taken out of some terms.
#[derive(Default)]
pub(super) struct Flattened {
    pub temporaries: Vec<Var>,
    pub steps: Vec<Goal>,
}

impl Flattened {
    /// The steps, and then `goal`.
    pub fn before(self, goal: Goal) -> Goal {
        let end = self.steps.len();
        self.with(goal, end)
    }

    /// `goal`, and then the steps that may take time. Arithmetic is better off with its inputs.
    pub fn after(self, goal: Goal) -> Goal {
        let position =
            self.steps.iter().position(|step| !step.is_immediate()).unwrap_or(self.steps.len());
        self.with(goal, position)
    }

    fn with(mut self, goal: Goal, position: usize) -> Goal {
        if self.steps.is_empty() && self.temporaries.is_empty() {
            return goal;
        }
        self.steps.insert(position, goal);
        Goal::Fresh(self.temporaries, Box::new(Goal::All(self.steps)))
    }
}

fn is_computed(term: &Term) -> bool {
    matches!(term.kind, TermKind::Call { .. } | TermKind::Nested(_))
}

fn is_arithmetic(term: &Term) -> bool {
    matches!(term.kind, TermKind::Operation(..))
}

impl Resolver<'_> {
    pub(super) fn flattening<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> (T, Flattened) {
        let outer = std::mem::take(&mut self.flattened);
        let resolved = resolve(self);
        (resolved, std::mem::replace(&mut self.flattened, outer))
    }

    /// A new variable for the goal that is being resolved.
    pub(super) fn stand_in(&mut self, term: &Term) -> Term {
        let var = self.temporary();
        self.flattened.temporaries.push(var);
        Term { text: term.text.clone(), ..self.variable_term(var, term.at) }
    }

    /// A new variable of the `declared` type, for the value of what is written `at` some place.
    pub(super) fn declared_stand_in(&mut self, at: Extent, declared: Option<Type>) -> Term {
        let var = self.temporary();
        self.variables[var.0].declared_type = declared;
        self.flattened.temporaries.push(var);
        self.variable_term(var, at)
    }

    /// Replaces `term` by a variable, and adds the step that gives it that value.
    pub(super) fn name_value(&mut self, term: &mut Term) {
        let result = self.stand_in(term);
        let computed = std::mem::replace(term, result.clone());
        let step = self.compute(computed, result);
        self.flattened.steps.push(step);
    }

    /// The goal that `term` has the value `result`, which is resolved.
    fn compute(&mut self, term: Term, result: Term) -> Goal {
        match term.kind {
            TermKind::Call { function, arguments } => {
                self.call_for(function, arguments, Some(result), term.at)
            }
            TermKind::Nested(index) => match self.tables.nested[index].take() {
                Some(Nested::Truth(truth)) => self.truth(truth, term.at, result),
                Some(Nested::Cast(cast)) => self.convert(cast, term.at, result),
                Some(Nested::Value(goal)) => {
                    let variable = self.as_variable(result);
                    self.goal_for(goal, Some(&variable))
                }
                Some(Nested::Aggregate { aggregate, at, variables, goal }) => {
                    let variable = self.as_variable(result);
                    self.aggregate(aggregate, at, variables, goal, &variable)
                }
                _ => {
                    self.error(
                        term.at,
                        "a closure is not a term; it can only be an argument of a call",
                    );
                    succeed()
                }
            },
            TermKind::Operation(..) => {
                let text = format!("{} == {}", result.text, term.text);
                Goal::Compare {
                    comparison: Comparison::Equal,
                    terms: [result, self.expression(term)],
                    text,
                }
            }
            _ => Goal::Unify(result, self.term(term)),
        }
    }

    pub(super) fn as_variable(&mut self, resolved: Term) -> Term {
        if resolved.as_variable().is_some() {
            return resolved;
        }
        let variable = self.stand_in(&resolved);
        self.flattened.steps.push(Goal::Unify(variable.clone(), resolved));
        variable
    }

    /// The aggregate of `term`, if it is a `sum!`.
    fn as_sum(&mut self, term: &Term) -> Option<&mut Aggregate> {
        let TermKind::Nested(index) = term.kind else { return None };
        match &mut self.tables.nested[index] {
            Some(Nested::Aggregate { aggregate: sum @ Aggregate::Sum, .. }) => Some(sum),
            _ => None,
        }
    }

    /// Resolves a term in which arithmetic stays.
    pub(super) fn expression(&mut self, mut term: Term) -> Term {
        self.leave_to_rust(&mut term);
        if let Some(sum) = self.as_sum(&term) {
            *sum = Aggregate::OperandSum;
            // A lone variable would be held to its type. `-(-x)` is `x` for every kind of number.
            let negated = |this: &mut Self, term: Term| {
                let text = term.text.clone();
                Term {
                    text,
                    ..this.term_at(term.at, TermKind::Operation(Operator::Neg, vec![term]))
                }
            };
            let sum = self.term(term);
            let negative = negated(self, sum);
            return negated(self, negative);
        }
        let TermKind::Operation(_, operands) = &mut term.kind else { return self.term(term) };
        for mut operand in std::mem::take(operands) {
            if let Some(Nested::Truth(_)) = self.tables.nested_in(&operand) {
                self.error(operand.at, "a truth is a `bool`, which has no arithmetic; to count it as 0 or 1, cast it, as in `(x < y) as i32`");
                operand = Term { kind: TermKind::Error, ..self.term(operand) };
            }
            operands.push(self.expression(operand));
        }
        term
    }

    /// The goal that the resolved `result` is the value of `term`.
    pub(super) fn value(&mut self, mut term: Term, result: &Term) -> Goal {
        self.leave_to_rust(&mut term);
        let result = Term { at: term.at, ..result.clone() };
        let is_built = !is_computed(&term) && !is_arithmetic(&term);
        let (goal, flattened) = self.flattening(|this| this.compute(term, result));
        if is_built { flattened.after(goal) } else { flattened.before(goal) }
    }

    pub(super) fn unify(&mut self, mut left: Term, mut right: Term) -> Goal {
        self.leave_to_rust(&mut left);
        self.leave_to_rust(&mut right);
        let are_sums = self.as_sum(&left).is_some() && self.as_sum(&right).is_some();
        if is_arithmetic(&left) || is_arithmetic(&right) || are_sums {
            let text = format!("{} == {}", left.text, right.text);
            return self.compare(Comparison::Equal, [left, right], text);
        }
        if !is_computed(&left) && !is_computed(&right) {
            let (goal, flattened) =
                self.flattening(|this| Goal::Unify(this.term(left), this.term(right)));
            return flattened.after(goal);
        }
        let (known, computed) = if is_computed(&right) { (left, right) } else { (right, left) };
        let (goal, flattened) = self.flattening(|this| {
            let known = this.term(known);
            this.compute(computed, known)
        });
        flattened.before(goal)
    }

    pub(super) fn differ(&mut self, mut left: Term, mut right: Term) -> Goal {
        self.leave_to_rust(&mut left);
        self.leave_to_rust(&mut right);
        let has_sum = self.as_sum(&left).is_some() || self.as_sum(&right).is_some();
        if is_arithmetic(&left) || is_arithmetic(&right) || has_sum {
            let text = format!("{} != {}", left.text, right.text);
            return self.compare(Comparison::Unequal, [left, right], text);
        }
        let (goal, flattened) =
            self.flattening(|this| Goal::Differ(this.term(left), this.term(right)));
        flattened.before(goal)
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        [left, right]: [Term; 2],
        text: String,
    ) -> Goal {
        let (terms, flattened) =
            self.flattening(|this| [this.expression(left), this.expression(right)]);
        flattened.before(Goal::Compare { comparison, terms, text })
    }

    pub(super) fn in_range(
        &mut self,
        term: Term,
        [low, high]: [Term; 2],
        is_inclusive: bool,
    ) -> Goal {
        let text = format!(
            "{} in {}..{}{}",
            term.text,
            low.text,
            if is_inclusive { "=" } else { "" },
            high.text
        );
        let (goal, flattened) = self.flattening(|this| {
            let term = this.term(term);
            let term = this.as_variable(term);
            let low = this.expression(low);
            let high = this.expression(high);
            let at_most =
                |comparison, terms| Goal::Compare { comparison, terms, text: text.clone() };
            Goal::All(vec![
                at_most(Comparison::AtMost, [low, term.clone()]),
                at_most(
                    if is_inclusive { Comparison::AtMost } else { Comparison::Less },
                    [term.clone(), high],
                ),
                RuntimeGoal::Finite.immediate(term.at, vec![term]),
            ])
        });
        flattened.before(goal)
    }
}
